using Hmm.Contracts;
using Hmm.Data;
using Hmm.Formats;
using Hmm.Formats.Sources;
using Hmm.Persistence;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.Models;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.WebUtilities;

namespace Hmm.Coordinator.Routes;

/// <summary>/v1/corpora: upload, list and delete.</summary>
internal static class CorpusRoutes
{
    public static void MapCorpora(this IEndpointRouteBuilder api, Limits limits)
    {
        var corpora = api.MapGroup("/corpora").WithTags("Corpora");
        corpora.MapGet(
            "/",
            ([AsParameters] ListQuery query, bool? newestFirst, CorpusStore store, CancellationToken cancellation) =>
                store.List(query.ToPage(), newestFirst == true, cancellation)
        );
        corpora.MapPost("/", Upload).AsUpload(limits.UploadBytes);
        corpora.MapDelete("/{name}", async (string name, CorpusStore store, CancellationToken cancellation) =>
        {
            await store.Delete(name, cancellation);
            return TypedResults.NoContent();
        });
    }

    /// <summary>Stores a corpus: the body itself, or the files of a multipart form.</summary>
    /// <remarks>
    /// In a form, a field called <c>corpus</c> names a stored corpus to take in at that place. With <c>tagged</c>,
    /// <c>skipInvalid</c> also leaves out the sentences that lack a tag.
    /// </remarks>
    private static async Task<CorpusInfo> Upload(
        string? name,
        bool? tagged,
        string? model,
        ServedModels served,
        HttpContext context,
        CorpusUpload upload,
        CorpusStore store,
        Limits limits
    )
    {
        // The reader that the library, the command line and uploads share is synchronous.
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        List<string> notes = [];
        var options = new CorpusOptions
        {
            NeedsTags = tagged == true,
            MaxBytes = limits.UnpackedBytes,
            Say = notes.Add,
            KeepsFields = true,
            KeepsContainer = true,
        };
        context.Request.Reading(options);
        try
        {
            var reading = model is null
                ? null
                : (await served.Find(ModelReference.Parse(model), context.RequestAborted)).Model;
            var reader = new CorpusReader(
                options with
                {
                    Remembered = reading?.Schema.Columns,
                    Observes = reading?.Schema.Readings is not null,
                }
            );
            name = name is null ? null : Names.Checked(name);
            var stored = await upload.Store(
                Blocks(context, reader, store),
                options.Column,
                name,
                context.RequestAborted
            );
            reader.Finish();
            return stored with { Notes = notes };
        }
        catch (HmmException)
        {
            // Most clients read no answer until they have sent everything.
            await context.Request.Body.DrainAsync(context.RequestAborted);
            throw;
        }
    }

    private static IEnumerable<TextBlock> Blocks(HttpContext context, CorpusReader reader, CorpusStore store)
    {
        string boundary = context.Request.GetMultipartBoundary();
        Dictionary<CorpusFile, string> stored = [];
        var files =
            boundary.Length == 0
                ? [new CorpusFile("upload", () => context.Request.Body)]
                : Standoff.Paired(context.Request.Sections().Select(ToFile));
        return files.SelectMany(file =>
            stored.TryGetValue(file, out string? name) ? ReadStored(name) : reader.Read(file)
        );

        CorpusFile ToFile(MultipartSection section)
        {
            var file = new CorpusFile(section.AsFileSection()?.FileName ?? "upload", () => section.Body);
            if (section.AsFormDataSection() is { Name: "corpus" } field)
            {
                stored[file] = field.GetValueAsync().GetAwaiter().GetResult();
            }

            // brat's annotations have to wait for their text, which comes in a later section.
            return Standoff.IsAnnotation(file.Name) ? Standoff.Held(file) : file;
        }

        IEnumerable<TextBlock> ReadStored(string name)
        {
            long id = store.Find(name, context.RequestAborted).GetAwaiter().GetResult().Id;
            return store.Blocks(id, TokenRange.All).Select(block => reader.Place(block.Block));
        }
    }
}
