using System.Net.Http.Headers;
using Hmm.ClusterTests;

[assembly: AssemblyFixture(typeof(Hmm.WebTests.Site))]

namespace Hmm.WebTests;

/// <summary>An embedded cluster with keys, which the tests share. Each test keeps to names of its own.</summary>
public sealed class Site : IDisposable
{
    public const string Key = "the-full-key";
    public const string TagKey = "the-tagging-key";

    private readonly TemporaryFolder folder = new();
    private readonly TemporaryFolder allowed = new();
    private readonly Host host;

    public Site()
    {
        host = new Host(
            ["serve", "--urls", Url, "--data", folder.Root, "--allow", $"file://{Allowed}"],
            $"HMM_API_KEY={Key}",
            $"HMM_TAG_KEY={TagKey}"
        ).Started();
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(Url) };
        Http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", Key);
    }

    public string Url { get; } = $"http://127.0.0.1:{Host.FreePort()}";

    /// <summary>A folder whose files it may read and write in place.</summary>
    public string Allowed => Directory.CreateDirectory(Path.Join(allowed.Root, "shared")).FullName;

    public HttpClient Http { get; }

    /// <summary>Stores one of the models in tests/Stored as the next version of a name.</summary>
    public async Task Push(string name, string kind)
    {
        using var file = new ByteArrayContent(
            await File.ReadAllBytesAsync(Path.Join(Repository.Root, "tests", "Stored", $"{kind}.hmm"))
        );
        (await Http.PostAsync($"v1/models/{name}/versions", file)).EnsureSuccessStatusCode();
    }

    public async Task<HttpResponseMessage> Upload(string query, string file, string text)
    {
        using var form = new MultipartFormDataContent { { new StringContent(text), "file", file } };
        return (await Http.PostAsync($"v1/corpora?{query}", form)).EnsureSuccessStatusCode();
    }

    public void Dispose()
    {
        Http.Dispose();
        host.Dispose();
        folder.Dispose();
        allowed.Dispose();
    }
}
