using Hmm.Contracts;
using Hmm.Corpora;
using Hmm.Persistence;
using Hmm.Persistence.Corpora;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Configuration;

namespace Hmm.Coordinator.Routes;

/// <summary>/v1/corpora: upload, list and delete.</summary>
internal static class CorpusRoutes
{
    public static void MapCorpora(this IEndpointRouteBuilder api)
    {
        var corpora = api.MapGroup("/corpora").WithTags("Corpora");
        corpora.MapGet("/", (CorpusStore store, CancellationToken cancellation) => store.List(cancellation));
        corpora.MapPost("/", Upload);
        corpora.MapDelete("/{name}", async (string name, CorpusStore store, CancellationToken cancellation) =>
        {
            await store.Delete(name, cancellation);
            return TypedResults.NoContent();
        });
    }

    /// <summary>Stores a corpus: the body itself, or the files of a multipart form.</summary>
    /// <remarks>In a form, a field called <c>corpus</c> names a stored corpus to take in at that place.</remarks>
    private static async Task<CorpusInfo> Upload(
        string? name, string? format, string? encoding, string? column, HttpContext context, CorpusUpload upload, CorpusStore store, IConfiguration configuration)
    {
        // The reader that the library, the command line and uploads share is synchronous.
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;
        var options = new CorpusOptions { Format = format, Encoding = encoding, Column = column, MostBytes = configuration.GetValue("Hmm:Limits:UnpackedBytes", 100_000_000_000) };
        try
        {
            name = name is null ? null : Names.Checked(name);
            return await upload.Store(Blocks(context, options, store), column, name, context.RequestAborted);
        }
        catch (HmmException)
        {
            // Most clients read no answer until they have sent everything.
            await context.Request.Body.DrainAsync(context.RequestAborted);
            throw;
        }
    }

    private static IEnumerable<TextBlock> Blocks(HttpContext context, CorpusOptions options, CorpusStore store)
    {
        string boundary = context.Request.GetMultipartBoundary();
        return boundary.Length == 0 ? Read("upload", context.Request.Body) : Sections().SelectMany(ReadSection);

        IEnumerable<TextBlock> Read(string name, Stream body) => new Corpus([new CorpusFile(name, () => body)], options).Blocks();

        IEnumerable<MultipartSection> Sections()
        {
            var form = new MultipartReader(boundary, context.Request.Body, bufferSize: 64 << 10);
            while (form.ReadNextSectionAsync(context.RequestAborted).GetAwaiter().GetResult() is { } section)
            {
                yield return section;
            }
        }

        IEnumerable<TextBlock> ReadSection(MultipartSection section)
        {
            if (section.AsFormDataSection() is not { Name: "corpus" } field)
            {
                return Read(section.AsFileSection()?.FileName ?? "upload", section.Body);
            }

            var stored = store.Find(field.GetValueAsync().GetAwaiter().GetResult(), context.RequestAborted).GetAwaiter().GetResult();
            return store.Blocks(stored.Id, TokenRange.All).Select(block => block.Block);
        }
    }
}
