using System.Net;
using Microsoft.AspNetCore.Http;

namespace Hmm.Hosting;

/// <summary>Keeps strangers out: by their key if the server has any, and otherwise by where they come from.</summary>
/// <remarks>
/// An endpoint with no <see cref="Access"/> in its metadata, such as a probe or a static file, needs no key.
/// </remarks>
internal sealed class Gate(RequestDelegate next, ApiKeys keys)
{
    private const string Bearer = "Bearer ";

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    public Task InvokeAsync(HttpContext context)
    {
        var needed = context.GetEndpoint()?.Metadata.OfType<Access>().LastOrDefault() ?? Access.None;
        context.Response.Headers.XContentTypeOptions = "nosniff";
        var refusal = keys.Any ? CheckKey(context, needed) : CheckOrigin(context.Request, needed);
        return refusal?.ExecuteAsync(context) ?? next(context);
    }

    /// <summary>Any page in the user's browser can call loopback, and any DNS name can be pointed at it.</summary>
    private static IResult? CheckOrigin(HttpRequest request, Access needed)
    {
        if (!IsLoopback(request.Host.Host))
        {
            return Forbidden(
                "With no key, this server answers only to localhost. Start it with HMM_API_KEY to use another name."
            );
        }

        bool foreign =
            request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site"]
            || (request.Headers.Origin.Count > 0 && request.Headers.Origin != $"{request.Scheme}://{request.Host}");
        return foreign && needed != Access.None ? Forbidden("This server does not answer other sites' pages.") : null;
    }

    private static IResult Forbidden(string detail) =>
        Results.Problem(detail, statusCode: StatusCodes.Status403Forbidden);

    private IResult? CheckKey(HttpContext context, Access needed)
    {
        string header = context.Request.Headers.Authorization.ToString();
        var granted = header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
            ? keys.AccessOf(header[Bearer.Length..].Trim())
            : Access.None;
        if (granted >= needed)
        {
            return null;
        }

        if (granted == Access.Tag)
        {
            return Forbidden("That key allows only POST /v1/models/{name}/tag. Use the server's full key.");
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        return Results.Problem(
            "The API key is missing or wrong. Give --api-key, set HMM_API_KEY, or send Authorization: Bearer KEY.",
            statusCode: StatusCodes.Status401Unauthorized
        );
    }
}
