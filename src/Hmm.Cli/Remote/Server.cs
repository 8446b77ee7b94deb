using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json;
using Hmm.Contracts;
using Hmm.Models;
using Hmm.Storage;
using Hmm.Text;

namespace Hmm.Cli.Remote;

/// <summary>A coordinator, called over HTTP. Its refusals, and its absence, become errors for the user.</summary>
internal sealed class Server : IDisposable
{
    private readonly HttpClient http;
    private readonly string address;

    public Server(string url, string? key)
    {
        OptionException.ThrowIf(
            !Uri.TryCreate(url.TrimEnd('/') + "/v1/", UriKind.Absolute, out var root) || root.Scheme is not ("http" or "https"),
            "--server is a URL such as http://127.0.0.1:5080.");
        OptionException.ThrowIf(key is not null && key.Any(c => c is <= ' ' or > '~'), "An API key is printable ASCII with no spaces.");
        address = root!.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        var handler = new SocketsHttpHandler { ConnectTimeout = TimeSpan.FromSeconds(10), UseProxy = !root.IsLoopback };
        http = new HttpClient(handler) { BaseAddress = root, Timeout = Timeout.InfiniteTimeSpan };
        http.DefaultRequestHeaders.Authorization = string.IsNullOrEmpty(key) ? null : new AuthenticationHeaderValue("Bearer", key);
    }

    /// <summary>A user's text as one segment of a path.</summary>
    public static string Segment(string text) => text.Trim('.').Length > 0 && !text.Contains('/')
        ? Uri.EscapeDataString(text)
        : throw new OptionException($"{Quoting.Quote(text)} cannot be a name on a server. With --server, give a name such as pos, not a file.");

    public T Get<T>(string path) => Call<T>(HttpMethod.Get, path, null);

    public T Post<T>(string path, object? body = null) =>
        Call<T>(HttpMethod.Post, path, body as HttpContent ?? (body is null ? null : JsonContent.Create(body, options: Wire.Options)));

    public void Delete(string path) => Send(HttpMethod.Delete, path, null, _ => 0);

    public void Download(string path, Stream destination) => Send(HttpMethod.Get, path, null, body =>
    {
        body.CopyTo(destination);
        return 0;
    });

    public Tagger LoadModel(string name) =>
        new(ModelFile.Read(Send(HttpMethod.Get, $"models/{Segment(name)}/file", null, InputFile.ReadAll), name));

    public void Dispose() => http.Dispose();

    private T Call<T>(HttpMethod method, string path, HttpContent? content) =>
        Send(method, path, content, body => JsonSerializer.Deserialize<T>(body, Wire.Options) ?? throw new JsonException());

    private T Send<T>(HttpMethod method, string path, HttpContent? content, Func<Stream, T> read)
    {
        try
        {
            using var request = new HttpRequestMessage(method, path) { Content = content };
            using var response = http.Send(request, HttpCompletionOption.ResponseHeadersRead);
            return response.IsSuccessStatusCode ? read(response.Content.ReadAsStream()) : throw Refusal(response);
        }
        catch (Exception error) when (error is HttpRequestException or HttpIOException or OperationCanceledException)
        {
            throw new HmmException(
                $"The server at {address} does not answer ({error.GetBaseException().Message.TrimEnd('.')}). Check the address, or start it with `hmm serve`.", error);
        }
        catch (JsonException error)
        {
            throw new HmmException($"What answers at {address} is not an Hmm coordinator. Check the address.", error);
        }
    }

    private HmmException Refusal(HttpResponseMessage response)
    {
        var problem = response.Content.Headers.ContentType?.MediaType == "application/problem+json"
            ? JsonSerializer.Deserialize<Problem>(response.Content.ReadAsStream(), Wire.Options)
            : null;
        return problem?.Detail is not { } detail
            ? new HmmException($"The server at {address} answered {(int)response.StatusCode} {response.ReasonPhrase}. Check the address, and the server's log.")
            : response.StatusCode == HttpStatusCode.BadRequest ? new OptionException(detail) : new HmmException(detail);
    }

    private sealed record Problem(string? Detail);
}
