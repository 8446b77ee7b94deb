using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace Hmm.WebTests;

/// <summary>The machine's own Chromium: the one that HMM_CHROMIUM names, or else the first on PATH.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private const int PatienceMilliseconds = 120_000;

    private IPlaywright playwright;
    private IBrowser browser;

    /// <summary>
    /// What no page may cause: a script's error, a breach of its policy, a dialog, a call to another host.
    /// </summary>
    public ConcurrentQueue<string> Faults { get; } = [];

    /// <summary>Opens a page with nothing stored in it.</summary>
    public async Task<IPage> Open(string url)
    {
        string program = Find();
        Assert.SkipWhen(program is null, "Needs Chromium on PATH or in HMM_CHROMIUM: sudo apt-get install chromium");
        playwright ??= await Playwright.CreateAsync();
        browser ??= await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = program, Args = ["--disable-gpu", "--disable-quic"] }
        );
        Assertions.SetDefaultExpectTimeout(PatienceMilliseconds);
        var page = await browser.NewPageAsync();
        page.SetDefaultTimeout(PatienceMilliseconds);
        string origin = new Uri(url).GetLeftPart(UriPartial.Authority);
        page.PageError += (_, error) => Faults.Enqueue(error);
        page.Dialog += (_, dialog) => Faults.Enqueue($"A dialog said {dialog.Message}");
        page.Console += (_, message) =>
            NoteIf(message.Text.Contains("Content Security Policy", StringComparison.Ordinal), message.Text);
        page.Request += (_, request) =>
            NoteIf(
                request.Url.StartsWith("http", StringComparison.Ordinal)
                    && !request.Url.StartsWith(origin, StringComparison.Ordinal),
                request.Url
            );
        await page.GotoAsync(url);
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
        {
            await browser.DisposeAsync();
        }

        playwright?.Dispose();
    }

    private static string Find() =>
        Environment.GetEnvironmentVariable("HMM_CHROMIUM")
        ?? (
            from folder in Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            from name in new[] { "chromium", "chromium-browser", "google-chrome" }
            select Path.Join(folder, name)
        ).FirstOrDefault(File.Exists);

    private void NoteIf(bool isFault, string what)
    {
        if (isFault)
        {
            Faults.Enqueue(what);
        }
    }
}
