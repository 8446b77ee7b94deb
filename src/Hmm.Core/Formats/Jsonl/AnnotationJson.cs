using System.Text.Encodings.Web;
using System.Text.Json;
using Hmm.Formats.Readings;

namespace Hmm.Formats.Jsonl;

/// <summary>Writes a tagged sentence as JSON, the same for <c>jsonl</c> and for the tagging route.</summary>
internal static class AnnotationJson
{
    /// <summary>Leaves letters of every script readable. The output is never put into a page as it is.</summary>
    public static JsonWriterOptions Options { get; } = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Whether a field, beside the tags, describes one tagging and so must not outlive it.</summary>
    public static bool Describes(string field) => field is "logProbability" or "spans" or "marginals" or "nbest";

    /// <summary>Whether <see cref="WriteTags"/> writes this field beside the tags.</summary>
    public static bool Writes(Annotation annotation, string field) =>
        field switch
        {
            "logProbability" => annotation.LogProbability is not null,
            "spans" => annotation.HasSpans,
            "marginals" => !annotation.Marginals.IsEmpty,
            "nbest" => annotation.Best is not null,
            _ => false,
        };

    /// <summary>Writes the tokens, with any further columns and, for running text, where each token stands.</summary>
    public static void WriteTokens(Utf8JsonWriter json, in SentenceView sentence)
    {
        if (sentence.Name is { } name)
        {
            json.WriteString("sequence"u8, name);
        }

        if (sentence.Batch.Observed is not null)
        {
            SequenceLinesReader.WriteRows(json, sentence);
        }

        json.WriteStartArray("tokens"u8);
        for (int i = 0; i < sentence.Length; i++)
        {
            json.WriteStringValue(sentence.Word(i));
        }

        json.WriteEndArray();
        if (sentence.Batch.FeatureColumns > 0)
        {
            WriteFeatures(json, sentence);
        }

        if (sentence.Offset is { } offset)
        {
            WriteOffsets(json, sentence, offset);
        }
    }

    /// <summary>Writes the tags under <paramref name="field"/>, and whatever else the annotation holds.</summary>
    public static void WriteTags(Utf8JsonWriter json, Annotation annotation, string field)
    {
        WritePath(json, annotation, field, annotation.Path, annotation.LogProbability);
        if (annotation.HasSpans)
        {
            WriteSpans(json, annotation);
        }

        if (!annotation.Marginals.IsEmpty)
        {
            WriteMarginals(json, annotation);
        }

        if (annotation.Best is { } best)
        {
            json.WriteStartArray("nbest"u8);
            foreach (var path in best)
            {
                json.WriteStartObject();
                WritePath(json, annotation, "tags", path.Tags, path.Score);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }
    }

    private static void WriteFeatures(Utf8JsonWriter json, in SentenceView sentence)
    {
        json.WriteStartArray("features"u8);
        for (int column = 0; column < sentence.Batch.FeatureColumns; column++)
        {
            json.WriteStartArray();
            for (int i = 0; i < sentence.Length; i++)
            {
                json.WriteStringValue(sentence.Feature(i, column));
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private static void WriteOffsets(Utf8JsonWriter json, in SentenceView sentence, long offset)
    {
        json.WriteStartArray("offsets"u8);
        int counted = sentence.Tokens[0].Word.Start;
        foreach (var (word, _, _) in sentence.Tokens)
        {
            json.WriteStartArray();
            json.WriteNumberValue(offset += Characters.Count(sentence.Text[counted..word.Start]));
            json.WriteNumberValue(offset += Characters.Count(sentence.Text[word.Start..word.End]));
            json.WriteEndArray();
            counted = word.End;
        }

        json.WriteEndArray();
    }

    private static void WritePath(
        Utf8JsonWriter json,
        Annotation annotation,
        string field,
        ReadOnlySpan<int> tags,
        double? score
    )
    {
        json.WriteStartArray(field);
        foreach (int tag in tags)
        {
            json.WriteStringValue(annotation.Names[tag]);
        }

        json.WriteEndArray();
        if (score is { } log && double.IsFinite(log))
        {
            json.WriteNumber("logProbability"u8, log);
        }
        else if (score is not null)
        {
            // Posterior decoding can join tags that cannot follow each other, and JSON has no infinity.
            json.WriteNull("logProbability"u8);
        }
    }

    private static void WriteSpans(Utf8JsonWriter json, Annotation annotation)
    {
        json.WriteStartArray("spans"u8);
        foreach (var span in annotation.Spans())
        {
            json.WriteStartObject();
            json.WriteString("type"u8, span.Type);
            json.WriteNumber("start"u8, span.Start);
            json.WriteNumber("end"u8, span.End);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteMarginals(Utf8JsonWriter json, Annotation annotation)
    {
        json.WriteStartArray("marginals"u8);
        for (int i = 0; i < annotation.Length; i++)
        {
            json.WriteStartObject();
            foreach (var (tag, probability) in annotation.Marginal(i))
            {
                json.WriteNumber(annotation.Names[tag], probability);
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
