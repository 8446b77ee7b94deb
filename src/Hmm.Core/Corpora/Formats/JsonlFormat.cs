using System.Buffers;
using System.Text.Json;
using Hmm.Tagging;
using Hmm.Text;

namespace Hmm.Corpora.Formats;

/// <summary>A JSON object a line, with <c>tokens</c> and perhaps <c>tags</c> and <c>features</c>.</summary>
internal sealed class JsonlFormat : CorpusFormat
{
    public override string Name => "jsonl";

    /// <summary>Sentences as a stream in this format.</summary>
    public static Stream Stream(IEnumerable<Sentence> sentences)
    {
        var stream = new MemoryStream();
        foreach (var sentence in sentences)
        {
            sentence.Validate(sentence.Features?.Count ?? 0);
            JsonSerializer.Serialize(stream, sentence, JsonSerializerOptions.Web);
            stream.WriteByte((byte)'\n');
        }

        stream.Position = 0;
        return stream;
    }

    public override bool Claims(string[] lines) =>
        lines.FirstOrDefault(line => line.Length > 0) is ['{', .. string rest] && rest.TrimStart().StartsWith('"');

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        for (var lines = new Lines(block.Text.Span); lines.MoveNext();)
        {
            var line = lines.Current;
            if (line.Length == 0)
            {
                continue;
            }

            try
            {
                using var json = JsonDocument.Parse(block.Text.Slice(line.Start, line.Length));
                ParseObject(json.RootElement, line, selection, batch);
            }
            catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException)
            {
                throw block.Error(
                    line.Start,
                    $"cannot read {Quoting.Quote(block.Text.Span.At(line))}. " +
                    """Write each line as {"tokens": ["a", "b"], "tags": ["X", "Y"]}, with a tag for every token.""");
            }

            batch.EndSentence(lines.Next);
        }
    }

    public override void Write(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        using (var json = new Utf8JsonWriter(output, AnnotationJson.Options))
        {
            json.WriteStartObject();
            AnnotationJson.WriteTokens(json, sentence);
            AnnotationJson.WriteTags(json, annotation, "tags");
            json.WriteEndObject();
        }

        output.Write("\n"u8);
    }

    public override void Rewrite(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        var line = sentence.Tokens[0].Place;
        output.Write(sentence.Text[sentence.Extent.Start..line.Start]);
        using (var input = JsonDocument.Parse(sentence.Batch.Block!.Text.Slice(line.Start, line.Length)))
        using (var json = new Utf8JsonWriter(output, AnnotationJson.Options))
        {
            json.WriteStartObject();
            foreach (var property in input.RootElement.EnumerateObject())
            {
                if (property.Name != "tags" && !AnnotationJson.Fields.Contains(property.Name))
                {
                    property.WriteTo(json);
                }
            }

            AnnotationJson.WriteTags(json, annotation, "tags");
            json.WriteEndObject();
        }

        output.Write(sentence.Text[line.End..sentence.Extent.End]);
    }

    private static void ParseObject(JsonElement root, Slice line, Selection selection, SentenceBatch batch)
    {
        var words = Strings(root.GetProperty("tokens"), batch);
        bool tagged = root.TryGetProperty("tags", out var tagArray) && tagArray.ValueKind != JsonValueKind.Null;
        var tags = tagged && selection.Tags != TagUse.Ignored ? Strings(tagArray, batch) : new Slice[words.Length];
        Slice[][] features = batch.FeatureColumns == 0
            ? []
            : [.. root.GetProperty("features").EnumerateArray().Take(batch.FeatureColumns).Select(f => Strings(f, batch))];
        if (tags.Length != words.Length
            || features.Count(column => column.Length == words.Length) != batch.FeatureColumns
            || words.Any(word => word.Length == 0)
            || (selection.Tags == TagUse.Required && tags.Any(tag => tag.Length == 0)))
        {
            throw new JsonException();
        }

        for (int i = 0; i < words.Length; i++)
        {
            bool free = selection.Tags == TagUse.Optional && tags[i].Length == 1 && batch.Decoded(tags[i])[0] == '_';
            batch.AddToken(words[i], free ? default : tags[i], line);
            foreach (var column in features)
            {
                batch.AddFeature(column[i]);
            }
        }
    }

    private static Slice[] Strings(JsonElement array, SentenceBatch batch) =>
        [.. array.EnumerateArray().Select(item => batch.Keep(System.Text.Encoding.UTF8.GetBytes(item.GetString() ?? "")))];
}
