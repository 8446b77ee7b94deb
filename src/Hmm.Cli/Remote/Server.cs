using System.Diagnostics;
using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text.Json;
using Hmm.Api;
using Hmm.Cli.Output;
using Hmm.Persistence;
using Hmm.Primitives;

namespace Hmm.Cli.Remote;

/// <summary>A coordinator, called over HTTP. Its refusals, and its absence, become errors for the user.</summary>
internal sealed class Server : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly HttpClient http;
    private readonly string address;
    private bool hasAnswered;

    public Server(string url, string? key)
    {
        OptionException.ThrowIf(
            !Uri.TryCreate(url.TrimEnd('/') + "/v1/", UriKind.Absolute, out var root)
                || root.Scheme is not ("http" or "https"),
            "--server is a URL such as http://127.0.0.1:5080."
        );
        OptionException.ThrowIf(
            key is not null && key.Any(c => c is <= ' ' or > '~'),
            "An API key is printable ASCII with no spaces."
        );
        address = root!.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        var handler = new SocketsHttpHandler { ConnectTimeout = TimeSpan.FromSeconds(10), UseProxy = !root.IsLoopback };
        http = new HttpClient(handler) { BaseAddress = root, Timeout = Timeout.InfiniteTimeSpan };
        http.DefaultRequestHeaders.Authorization = string.IsNullOrEmpty(key)
            ? null
            : new AuthenticationHeaderValue("Bearer", key);
    }

    /// <summary>A user's text as one segment of a path.</summary>
    public static string Segment(string text) =>
        text.Trim('.').Length > 0 && !text.Contains('/')
            ? Uri.EscapeDataString(text)
            : throw new OptionException(
                $"{Quoting.Quote(text)} cannot be a name on a server. "
                    + "With --server, give a name such as pos, not a file."
            );

    public T Get<T>(string path) => Persist(() => Send(new(HttpMethod.Get, path), Json<T>));

    /// <summary>
    /// Posts a stream or nothing, once; or an object as JSON, with a key that makes it safe to repeat.
    /// </summary>
    public T Post<T>(string path, object? body = null)
    {
        if (body is null or HttpContent)
        {
            return body is HttpContent content ? Upload<T>(path, content) : Send(new(HttpMethod.Post, path), Json<T>);
        }

        string key = Guid.NewGuid().ToString();
        return Persist(() =>
            Send(
                new(HttpMethod.Post, path)
                {
                    Content = JsonContent.Create(body, options: Wire.Options),
                    Headers = { { Wire.IdempotencyKey, key } },
                },
                Json<T>
            )
        );
    }

    public void Delete(string path) => Send(new(HttpMethod.Delete, path), _ => 0);

    public void Download(string path, Stream destination)
    {
        // What has been written cannot be taken back, so only the wait for an answer is repeated.
        using var response = Persist(() => Answer(new(HttpMethod.Get, path)));
        var body = response.Content.ReadAsStream();
        byte[] buffer = new byte[1 << 16];
        while (Reach(() => body.Read(buffer)) is > 0 and int read)
        {
            destination.Write(buffer, 0, read);
        }
    }

    public Tagger LoadModel(string name) =>
        new(
            ModelRegistry.Read(
                Persist(() => Send(new(HttpMethod.Get, $"models/{Segment(name)}/file"), InputFile.ReadAll)),
                name
            )
        );

    public void Dispose() => http.Dispose();

    private static T Json<T>(Stream body) =>
        JsonSerializer.Deserialize<T>(body, Wire.Options) ?? throw new JsonException();

    private static string Cause(Exception error) => error.GetBaseException().Message.TrimEnd('.');

    private T Upload<T>(string path, HttpContent content)
    {
        try
        {
            // Asking first lets the server refuse a wrong key before anything is sent.
            return Send(new(HttpMethod.Post, path) { Content = content, Headers = { ExpectContinue = true } }, Json<T>);
        }
        catch (AwayException error) when (error.InnerException is HttpRequestException { InnerException: IOException })
        {
            // A server that stops reading at its limit does answer, but HttpClient reads nothing once a write has
            // failed.
            throw new HmmException(
                $"The server at {address} broke off the upload. Either it has stopped, or the upload "
                    + "is over its Hmm__Limits__UploadBytes: then compress the files, or send them in parts.",
                error
            );
        }
    }

    /// <summary>Repeats a call while a server that has answered before is away, as it is when it restarts.</summary>
    private T Persist<T>(Func<T> call)
    {
        Stopwatch? away = null;
        while (true)
        {
            try
            {
                return call();
            }
            catch (AwayException) when (hasAnswered && !(away?.Elapsed > Patience))
            {
                if (away is null)
                {
                    Terminal.Say(
                        $"The server at {address} is away. "
                            + $"Waiting up to {Patience.TotalMinutes} minutes for it; its jobs go on."
                    );
                    away = Stopwatch.StartNew();
                }

                Thread.Sleep(500);
            }
        }
    }

    private T Send<T>(HttpRequestMessage request, Func<Stream, T> read)
    {
        using var response = Answer(request);
        return Reach(() => read(response.Content.ReadAsStream()));
    }

    private HttpResponseMessage Answer(HttpRequestMessage request) =>
        Reach(() =>
        {
            // An upload or a deletion takes as long as its size demands. A question does not.
            using var timeout = new CancellationTokenSource(
                request.Method == HttpMethod.Get ? TimeSpan.FromMinutes(1) : Timeout.InfiniteTimeSpan
            );
            var response = http.Send(request, HttpCompletionOption.ResponseHeadersRead, timeout.Token);
            hasAnswered |= response.IsSuccessStatusCode;
            return response.IsSuccessStatusCode ? response : throw Refusal(response);
        });

    /// <summary>Turns the errors of the network into errors for the user.</summary>
    private T Reach<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (HttpRequestException error)
            when (error.HttpRequestError == HttpRequestError.SecureConnectionError && !hasAnswered)
        {
            throw new HmmException(
                $"There is no secure connection to {address} ({Cause(error)}). "
                    + "Name a private certificate authority in SSL_CERT_FILE.",
                error
            );
        }
        catch (Exception error)
            when (error
                    is HttpRequestException
                        or HttpIOException
                        or OperationCanceledException
                        or IOException { InnerException: SocketException }
            )
        {
            throw new AwayException(
                $"The server at {address} does not answer ({Cause(error)}). "
                    + "Check the address, or start it with `hmm serve`.",
                error
            );
        }
        catch (JsonException error)
        {
            throw new HmmException($"What answers at {address} is not an Hmm coordinator. Check the address.", error);
        }
    }

    private HmmException Refusal(HttpResponseMessage response)
    {
        using var body = response.Content.ReadAsStream();
        string? detail =
            response.Content.Headers.ContentType?.MediaType == "application/problem+json"
                ? Json<Problem>(body).Detail
                : null;
        string message = detail
            ?? $"The server at {address} answered {(int)response.StatusCode} {response.ReasonPhrase}. "
                + "Check the address, and the server's log.";
        return response.StatusCode switch
        {
            HttpStatusCode.BadRequest when detail is not null => new OptionException(message),
            HttpStatusCode.BadGateway or HttpStatusCode.ServiceUnavailable or HttpStatusCode.GatewayTimeout =>
                new AwayException(message),
            _ => new HmmException(message),
        };
    }

    private sealed record Problem(string? Detail);

    /// <summary>The server, or its database, is not there just now.</summary>
    private sealed class AwayException(string message, Exception? cause = null) : HmmException(message, cause);
}
