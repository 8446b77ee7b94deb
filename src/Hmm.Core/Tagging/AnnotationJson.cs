using System.Text.Encodings.Web;
using System.Text.Json;
using Hmm.Corpora;

namespace Hmm.Tagging;

/// <summary>Writes a tagged sentence as JSON, the same for <c>jsonl</c> and for the tagging route.</summary>
internal static class AnnotationJson
{
    /// <summary>Leaves letters of every script readable. The output is never put into a page as it is.</summary>
    public static JsonWriterOptions Options { get; } = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>The fields, beside the tags, that describe one tagging and so must not outlive it.</summary>
    public static IReadOnlySet<string> Fields { get; } = new HashSet<string> { "logProbability", "spans", "marginals", "nbest" };

    public static void WriteTokens(Utf8JsonWriter json, in SentenceView sentence)
    {
        json.WriteStartArray("tokens"u8);
        for (int i = 0; i < sentence.Length; i++)
        {
            json.WriteStringValue(sentence.Word(i));
        }

        json.WriteEndArray();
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

    private static void WritePath(Utf8JsonWriter json, Annotation annotation, string field, ReadOnlySpan<int> tags, double? score)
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
