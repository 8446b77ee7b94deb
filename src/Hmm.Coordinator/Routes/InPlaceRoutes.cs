using Hmm.Contracts;
using Hmm.Formats.Sources;
using Hmm.Persistence;
using Hmm.Persistence.InPlace;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.WebUtilities;

namespace Hmm.Coordinator.Routes;

/// <summary>/v1/corpora: those that are lists of files, which only workers read.</summary>
internal static class InPlaceRoutes
{
    public static void MapInPlace(this IEndpointRouteBuilder api, Limits limits)
    {
        var corpora = api.MapGroup("/corpora").WithTags("Corpora");
        corpora.MapPost("/in-place", List);
        corpora.MapPost("/files", Keep).AsUpload(limits.UploadBytes);
    }

    private static async Task<CorpusInfo> List(
        string? name,
        CorpusAddresses body,
        HttpContext context,
        ManifestWriter writer
    )
    {
        List<string> notes = [];
        var options = context.Request.Reading(new CorpusOptions { Say = notes.Add });
        return await writer.List(body.Addresses, options, Checked(name), context.RequestAborted) with { Notes = notes };
    }

    private static Task<CorpusInfo> Keep(string? name, HttpContext context, ManifestWriter writer)
    {
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        OptionException.ThrowIf(context.Request.GetMultipartBoundary().Length == 0, "Send a multipart form of files.");
        var files =
            from section in context.Request.Sections()
            select new CorpusFile(section.AsFileSection()?.FileName ?? "upload", () => section.Body);
        return writer.Keep(files, context.Request.Reading(new CorpusOptions()), Checked(name), context.RequestAborted);
    }

    private static string? Checked(string? name) => name is null ? null : Names.Checked(name);
}
