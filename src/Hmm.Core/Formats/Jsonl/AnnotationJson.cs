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
    public static bool Describes(string field, bool isList) =>
        field is "logProbability" or "spans" or "marginals" or "nbest" || (field == "confidence" && isList);

    /// <summary>Whether <see cref="WriteTags"/> writes this field beside the tags.</summary>
    public static bool Writes(Annotation annotation, string field) =>
        field switch
        {
            "logProbability" => annotation.LogProbability is not null,
            "spans" => annotation.HasSpans,
            "confidence" => annotation.Confidence is not null,
            "marginals" => annotation.Marginals is not null,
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

        if (Offsets(sentence) is { } offsets)
        {
            json.WriteStartArray("offsets"u8);
            Array.ForEach(offsets, token => WriteOffsets(json, token));
            json.WriteEndArray();
        }
    }

    /// <summary>Writes the tags under <paramref name="field"/>, and whatever else the annotation holds.</summary>
    /// <param name="prefix">What goes before the names of the other fields.</param>
    /// <param name="numbers">Whether tags that are integers are written as such.</param>
    public static void WriteTags(
        Utf8JsonWriter json,
        in SentenceView sentence,
        Annotation annotation,
        string field,
        string prefix = "",
        bool numbers = false
    )
    {
        WritePath(json, annotation, field, annotation.Path, numbers);
        WriteScore(json, prefix + "logProbability", annotation.LogProbability);
        if (annotation.HasSpans)
        {
            json.WriteStartArray(prefix + "spans");
            WriteSpans(json, sentence, annotation);
            json.WriteEndArray();
        }

        if (annotation.Confidence is { } confidence)
        {
            json.WriteStartArray(prefix + "confidence");
            foreach (double probability in confidence)
            {
                json.WriteNumberValue(probability);
            }

            json.WriteEndArray();
        }

        if (annotation.Marginals is { } marginals)
        {
            json.WriteStartArray(prefix + "marginals");
            foreach (var row in marginals)
            {
                WriteMarginal(json, annotation, row);
            }

            json.WriteEndArray();
        }

        if (annotation.Best is not null)
        {
            json.WritePropertyName(prefix + "nbest");
            WriteBest(json, annotation);
        }
    }

    /// <param name="offsets">Where it stands in running text, if it does.</param>
    /// <param name="text">What stands there.</param>
    public static void WriteSpan(
        Utf8JsonWriter json,
        TagSpan span,
        (long, long)? offsets,
        ReadOnlySpan<byte> text,
        double? confidence
    )
    {
        json.WriteStartObject();
        json.WriteString("type"u8, span.Type);
        json.WriteNumber("start"u8, span.Start);
        json.WriteNumber("end"u8, span.End);
        if (offsets is { } place)
        {
            json.WritePropertyName("offsets"u8);
            WriteOffsets(json, place);
            json.WriteString("text"u8, text);
        }

        if (confidence is { } probability)
        {
            json.WriteNumber("confidence"u8, probability);
        }

        json.WriteEndObject();
    }

    public static void WriteMarginal(Utf8JsonWriter json, Annotation annotation, ReadOnlyMemory<double> row)
    {
        json.WriteStartObject();
        foreach (var (tag, probability) in Annotation.Ranked(row))
        {
            json.WriteNumber(annotation.Names[tag], probability);
        }

        json.WriteEndObject();
    }

    public static void WriteBest(Utf8JsonWriter json, Annotation annotation)
    {
        json.WriteStartArray();
        foreach (var path in annotation.Best!)
        {
            json.WriteStartObject();
            WritePath(json, annotation, "tags", path.Tags, numbers: false);
            WriteScore(json, "logProbability", path.Score);
            json.WriteEndObject();
        }

        json.WriteEndArray();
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

    /// <returns>Where each token starts and ends, in code points, if the sentence is running text.</returns>
    private static (long Start, long End)[]? Offsets(in SentenceView sentence)
    {
        if (sentence.Offset is not { } offset)
        {
            return null;
        }

        var offsets = new (long, long)[sentence.Length];
        for (
            int i = 0, counted = sentence.Tokens[0].Word.Start;
            i < offsets.Length;
            counted = sentence.Tokens[i++].Word.End
        )
        {
            offset += Characters.Count(sentence.Text[counted..sentence.Tokens[i].Word.Start]);
            offsets[i] = (offset, offset += Characters.Count(sentence.Word(i)));
        }

        return offsets;
    }

    private static void WriteOffsets(Utf8JsonWriter json, (long Start, long End) place)
    {
        json.WriteStartArray();
        json.WriteNumberValue(place.Start);
        json.WriteNumberValue(place.End);
        json.WriteEndArray();
    }

    private static void WritePath(
        Utf8JsonWriter json,
        Annotation annotation,
        string field,
        ReadOnlySpan<int> tags,
        bool numbers
    )
    {
        json.WriteStartArray(field);
        foreach (int tag in tags)
        {
            if (numbers && JsonRow.IsInteger(annotation.Names[tag]))
            {
                json.WriteRawValue(annotation.Names[tag], skipInputValidation: true);
                continue;
            }

            json.WriteStringValue(annotation.Names[tag]);
        }

        json.WriteEndArray();
    }

    private static void WriteScore(Utf8JsonWriter json, string field, double? score)
    {
        if (score is { } log && double.IsFinite(log))
        {
            json.WriteNumber(field, log);
        }
        else if (score is not null)
        {
            // Posterior decoding can join tags that cannot follow each other, and JSON has no infinity.
            json.WriteNull(field);
        }
    }

    private static void WriteSpans(Utf8JsonWriter json, in SentenceView sentence, Annotation annotation)
    {
        var offsets = Offsets(sentence);
        foreach (var (number, span) in annotation.Spans().Index())
        {
            var text = offsets is null
                ? default
                : sentence.Text[sentence.Tokens[span.Start].Word.Start..sentence.Tokens[span.End - 1].Word.End];
            WriteSpan(
                json,
                span,
                offsets is null ? null : (offsets[span.Start].Start, offsets[span.End - 1].End),
                text,
                annotation.SpanConfidence?[number]
            );
        }
    }
}
