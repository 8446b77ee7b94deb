using System.Text.Json;
using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Documents;

/// <summary>A stretch of a text that an annotator gave a label.</summary>
/// <param name="Text">What the export says stands there, if it says.</param>
internal readonly record struct LabelledSpan(int Start, int End, string Label, string? Text = null);

/// <summary>
/// Finds character offsets with labels in the JSON of doccano, Prodigy, spaCy, Label Studio and the like.
/// </summary>
internal static class LabelledSpans
{
    /// <summary>The fields that hold them, the likeliest first.</summary>
    public static readonly string[] Fields = "annotations completions spans entities ents label labels ner".Split(' ');

    private static readonly string[] Starts = "start start_offset startOffset start_char begin".Split(' ');
    private static readonly string[] Ends = "end end_offset endOffset end_char".Split(' ');
    private static readonly string[] Labels = "label labels type tag entity_type entity_group entity category".Split(
        ' '
    );

    public static bool AreIn(ReadOnlySpan<byte> value)
    {
        try
        {
            List<LabelledSpan> spans = [];
            Read(value, spans);
            return spans.Count > 0;
        }
        catch (Exception error) when (JsonRow.IsFault(error))
        {
            return false;
        }
    }

    /// <returns>False if the value shows that nobody has annotated the text.</returns>
    /// <exception cref="JsonException">It holds something else.</exception>
    public static bool Read(ReadOnlySpan<byte> value, List<LabelledSpan> spans)
    {
        var json = new Utf8JsonReader(value, JsonRow.Options);
        using var parsed = JsonDocument.ParseValue(ref json);
        return Read(parsed.RootElement, spans);
    }

    private static bool Read(JsonElement value, List<LabelledSpan> spans)
    {
        // Hugging Face turns a list of objects into an object of lists.
        if (Get(value, Starts) is { ValueKind: JsonValueKind.Array } starts)
        {
            var (ends, labels) = (Get(value, Ends) ?? default, Get(value, Labels) ?? default);
            int count = starts.GetArrayLength();
            JsonRow.Expect(ends.GetArrayLength() == count && labels.GetArrayLength() == count);
            spans.AddRange(
                Enumerable
                    .Range(0, count)
                    .Select(i => new LabelledSpan(Offset(starts[i]), Offset(ends[i]), Label(labels[i])))
            );
            return true;
        }

        if (value.ValueKind is JsonValueKind.Null or JsonValueKind.Object)
        {
            return value.ValueKind == JsonValueKind.Null
                || Read(Get(value, Fields) ?? throw new JsonException(), spans);
        }

        // Label Studio has a result from each annotator. The first who did not skip the task counts.
        if (value.GetArrayLength() > 0 && Get(value[0], "result") is not null)
        {
            var done = value.EnumerateArray().Where(one => Get(one, "was_cancelled")?.ValueKind != JsonValueKind.True);
            var regions = done.Take(1)
                .SelectMany(one => Get(one, "result")?.EnumerateArray() ?? Enumerable.Empty<JsonElement>());
            var values = regions.Select(region => Get(region, "value") ?? default);
            spans.AddRange(
                values.Where(one => Get(one, "start") is not null && Get(one, "labels") is not null).Select(ToSpan)
            );
            return done.Any();
        }

        spans.AddRange(value.EnumerateArray().Select(ToSpan));
        return true;
    }

    private static LabelledSpan ToSpan(JsonElement span)
    {
        if (span.ValueKind == JsonValueKind.Array)
        {
            JsonRow.Expect(span.GetArrayLength() >= 3);
            return new(
                Offset(span[0]),
                Offset(span[1]),
                Label(span[2].ValueKind == JsonValueKind.String ? span[2] : null)
            );
        }

        // In Hmm's own spans, start and end count tokens.
        var (start, end) =
            Get(span, "offsets") is { } both && both.GetArrayLength() == 2
                ? (both[0], both[1])
                : (Get(span, Starts), Get(span, Ends));
        string? text = Get(span, "text") is { ValueKind: JsonValueKind.String } quoted ? quoted.GetString() : null;
        return new(Offset(start), Offset(end), Label(Get(span, Labels)), text);
    }

    private static int Offset(JsonElement? number) =>
        number?.GetDouble() is { } value && double.IsInteger(value)
            ? int.CreateSaturating(value)
            : throw new JsonException();

    private static string Label(JsonElement? label) =>
        label is { ValueKind: JsonValueKind.Array } list ? Label(list.GetArrayLength() > 0 ? list[0] : null)
        : label is { ValueKind: JsonValueKind.String or JsonValueKind.Number } one
        && one.ToString().Trim() is [_, ..] name
            ? name
        : throw new JsonException();

    private static JsonElement? Get(JsonElement value, params ReadOnlySpan<string> names)
    {
        foreach (string name in value.ValueKind == JsonValueKind.Object ? names : default)
        {
            if (value.TryGetProperty(name, out var found) && found.ValueKind != JsonValueKind.Null)
            {
                return found;
            }
        }

        return null;
    }
}
