using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Hmm.WebTests;

/// <summary>The steps that the console's tests share. A test fails if its page had any fault.</summary>
public abstract class ConsoleVisit(Site site, Chromium chromium) : IClassFixture<Chromium>, IAsyncDisposable
{
    protected Site Site => site;

    protected Chromium Chromium => chromium;

    protected IPage Page { get; set; }

    private protected TemporaryFolder Folder { get; } = new();

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        Folder.Dispose();
        await (Page?.CloseAsync() ?? Task.CompletedTask);
        string[] faults = [.. Chromium.Faults];
        Chromium.Faults.Clear();
        Assert.Empty(faults);
    }

    protected ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    protected ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    protected async Task Unlocked(string path)
    {
        Page = await Chromium.Open($"{Site.Url}/#/{path}");
        await GiveKey(Site.Key);
    }

    protected async Task GiveKey(string key)
    {
        await Page.GetByLabel("API key").FillAsync(key);
        await Page.Keyboard.PressAsync("Enter");
    }

    protected async Task Choose(params (string Field, string Value)[] choices)
    {
        foreach (var (field, value) in choices)
        {
            await Page.Locator($"select[name={field}]").SelectOptionAsync(value);
        }
    }

    protected async Task Upload(string path, string name)
    {
        await Page.GetByLabel("Files", new() { Exact = true }).SetInputFilesAsync(path);
        await Page.GetByLabel("Name", new() { Exact = true }).FillAsync(name);
        await Button("Add").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Status)).ToContainTextAsync($"Stored {name}");
    }

    protected async Task Train(string model)
    {
        await Page.GetByLabel("Model name").FillAsync(model);
        await Button("Start").ClickAsync();
        await Expect(Page.Locator("h1 .badge")).ToHaveTextAsync("succeeded");
    }
}
