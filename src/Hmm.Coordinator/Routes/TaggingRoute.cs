using System.Buffers;
using System.Text.Json;
using Hmm.Formats;
using Hmm.Formats.Jsonl;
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
    private const int MinTagBytes = 4;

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
        int maxBytes,
        CancellationToken cancellation
    )
    {
        var query = Query.For(model, request.Options, scored: true);
        var selection = query.Selection(model, null);
        using var decoder = Decoder.Borrow(model);
        var batch = decoder.Item.Batch;
        batch.Reset(null, selection);
        foreach (var sentence in (request.Sentences ?? []).Select(one => Parse(one, selection.Readings is not null)))
        {
            batch.Add(sentence);
            if (sentence.Tokens.Count == 0)
            {
                // An empty sentence keeps its place, so that answers and questions can be paired.
                WriteBatch();
                json.WriteRawValue("""{"tokens":[],"tags":[]}"""u8);
                batch.Reset(null, selection);
            }
        }

        WriteBatch();
        foreach (var block in request.Text is null ? [] : CorpusInput.OfText(request.Text, selection).Blocks())
        {
            block.Parse(selection, batch);
            WriteBatch();
        }

        void WriteBatch()
        {
            Telemetry.Tokens.Add(batch.TokenCount, new KeyValuePair<string, object?>("kind", "request"));
            RequireRoom((long)MinTagBytes * batch.TokenCount * query.Options.Nbest);
            foreach (var annotation in decoder.Item.Tag(batch.All, query))
            {
                cancellation.ThrowIfCancellationRequested();
                json.WriteStartObject();
                AnnotationJson.WriteTokens(json, batch[annotation.Sentence]);
                AnnotationJson.WriteTags(json, batch[annotation.Sentence], annotation, "tags");
                json.WriteEndObject();
                RequireRoom(0);
            }
        }

        void RequireRoom(long more)
        {
            if (json.BytesCommitted + json.BytesPending + more > maxBytes)
            {
                throw new TooLargeException(
                    $"The answer would be over the limit of {maxBytes} bytes. "
                        + "Send fewer sentences, lower nbest, or start a tagging job."
                );
            }
        }
    }

    private static Sentence Parse(JsonElement sentence, bool readings)
    {
        try
        {
            var web = JsonSerializerOptions.Web;
            var parsed =
                sentence.ValueKind != JsonValueKind.Array ? sentence.Deserialize<Sentence>(web)
                : !readings ? new Sentence(sentence.Deserialize<string[]>(web)!)
                : new Sentence(null!) { Readings = [.. sentence.EnumerateArray().Select(Row)] };
            return parsed?.WithTokens() ?? throw new JsonException();

            double?[] Row(JsonElement row) =>
                row.ValueKind == JsonValueKind.Array
                    ? row.Deserialize<double?[]>(web)!
                    : [row.Deserialize<double?>(web)];
        }
        catch (JsonException)
        {
            throw new OptionException(
                readings
                    ? """Write each sequence as [[1.5, 2], [1.7, null]], or as {"readings": [[1.5, 2]]}."""
                    : """Write each sentence as ["a", "b"], or as {"tokens": ["a", "b"], "tags": ["X", null]}."""
            );
        }
    }
}
