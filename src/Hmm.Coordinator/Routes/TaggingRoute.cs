using System.Buffers;
using System.Text.Json;
using Hmm.Hosting;
using Hmm.Models;
using Hmm.Persistence.Models;
using Hmm.Tagging;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Hmm.Coordinator.Routes;

/// <summary>POST /v1/models/{name}/tag.</summary>
internal static class TaggingRoute
{
    /// <summary>A letter, its quotation marks and a comma.</summary>
    private const int LeastTagBytes = 4;

    public static void MapTagging(this IEndpointRouteBuilder api) =>
        api.MapPost("/models/{name}/tag", Tag).WithTags("Tagging");

    private static async Task<IResult> Tag(
        string name,
        TagRequest request,
        ServedModels served,
        Limits limits,
        CancellationToken cancellation
    )
    {
        OptionException.ThrowIf(
            (request.Sentences is null) == (request.Text is null),
            "Give either \"sentences\" or \"text\"."
        );
        var reference = ModelReference.Parse(name);
        var (version, model) = await served.Find(reference, cancellation);
        var output = new ArrayBufferWriter<byte>(1024);
        using (var json = new Utf8JsonWriter(output, AnnotationJson.Options))
        {
            json.WriteStartObject();
            json.WriteString("model"u8, reference.Name);
            json.WriteNumber("version"u8, version);
            json.WriteStartArray("sentences"u8);
            WriteSentences(json, model, request, limits.AnswerBytes, cancellation);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        return Results.Bytes(output.WrittenMemory, "application/json; charset=utf-8");
    }

    private static void WriteSentences(
        Utf8JsonWriter json,
        Model model,
        TagRequest request,
        int mostBytes,
        CancellationToken cancellation
    )
    {
        var query = Query.For(model, request.ToOptions(), scored: true);
        var selection = query.Selection(model, null);
        using var decoder = model.Decoders.Borrow();
        var batch = decoder.Item.Batch;
        foreach (var element in request.Sentences ?? [])
        {
            batch.Reset(null, selection);
            batch.Add(Parse(element));
            if (batch.Count == 0)
            {
                // An empty sentence keeps its place, so that answers and questions can be paired.
                json.WriteRawValue("""{"tokens":[],"tags":[]}"""u8);
            }

            WriteBatch();
        }

        foreach (var block in request.Text is null ? [] : Corpus.OfText(request.Text).Blocks())
        {
            block.Parse(selection, batch);
            WriteBatch();
        }

        void WriteBatch()
        {
            Telemetry.Tokens.Add(batch.TokenCount, new KeyValuePair<string, object?>("kind", "request"));
            for (int i = 0; i < batch.Count; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                RequireRoom((long)LeastTagBytes * batch[i].Length * request.Nbest);
                var annotation = decoder.Item.Tag(batch[i], query);
                json.WriteStartObject();
                AnnotationJson.WriteTokens(json, batch[i]);
                AnnotationJson.WriteTags(json, annotation, "tags");
                json.WriteEndObject();
                RequireRoom(0);
            }
        }

        void RequireRoom(long more)
        {
            if (json.BytesCommitted + json.BytesPending + more > mostBytes)
            {
                throw new TooLargeException(
                    $"The answer would be over the limit of {mostBytes} bytes. "
                        + "Send fewer sentences, lower nbest, or start a tagging job."
                );
            }
        }
    }

    private static Sentence Parse(JsonElement sentence)
    {
        try
        {
            return sentence.ValueKind == JsonValueKind.Array
                ? new Sentence(sentence.Deserialize<string[]>(JsonSerializerOptions.Web)!)
                : sentence.Deserialize<Sentence>(JsonSerializerOptions.Web) ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw new OptionException(
                """Write each sentence as ["a", "b"], or as {"tokens": ["a", "b"], "tags": ["X", null]}."""
            );
        }
    }
}
