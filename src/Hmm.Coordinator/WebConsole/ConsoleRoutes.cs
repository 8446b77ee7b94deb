using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;

namespace Hmm.Coordinator.WebConsole;

/// <summary>Serves the console from this assembly. Its files need no key: they learn all they show from /v1.</summary>
internal static class ConsoleRoutes
{
    private const string Folder = "console/";

    /// <summary>
    /// Nothing comes from another host, nothing inline runs, and no script may turn a string into HTML.
    /// </summary>
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private static readonly FileExtensionContentTypeProvider Types = new();

    public static void MapConsole(this IEndpointRouteBuilder app)
    {
        app.MapGet("/", (HttpResponse response) => Serve("index.html", response)).ExcludeFromDescription();
        app.MapGet($"/{Folder}options.json", ConsoleOptions.All).ExcludeFromDescription();
        app.MapGet($"/{Folder}{{file}}", Serve).ExcludeFromDescription();
    }

    private static IResult Serve(string file, HttpResponse response)
    {
        using var resource = typeof(ConsoleRoutes).Assembly.GetManifestResourceStream(Folder + file);
        if (resource is null || !Types.TryGetContentType(file, out string? type))
        {
            return Results.NotFound();
        }

        byte[] content = new byte[resource.Length];
        resource.ReadExactly(content);
        response.Headers.ContentSecurityPolicy = Policy;

        // A browser asks each time whether a file has changed, so it never mixes the files of two releases.
        response.Headers.CacheControl = "no-cache";
        var tag = new EntityTagHeaderValue($"\"{Convert.ToHexString(SHA256.HashData(content))}\"");
        return Results.Bytes(content, $"{type}; charset=utf-8", entityTag: tag);
    }
}
