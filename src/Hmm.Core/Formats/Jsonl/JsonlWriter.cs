using System.Text;
using System.Text.Json;

namespace Hmm.Formats.Jsonl;

/// <summary>Writes a JSON object a line, with all that tagging found.</summary>
internal sealed class JsonlWriter(Target target) : FormatWriter(target)
{
    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        using (var json = new Utf8JsonWriter(Output, AnnotationJson.Options))
        {
            json.WriteStartObject();
            AnnotationJson.WriteTokens(json, sentence);
            AnnotationJson.WriteTags(json, annotation, JsonlReader.Tags);
            json.WriteEndObject();
        }

        Output.Write("\n"u8);
    }

    /// <summary>Copies the object's other fields byte for byte, and adds those of the tagging at its end.</summary>
    protected override void Rewrite(in SentenceView sentence, Annotation annotation)
    {
        var place = sentence.Tokens[0].Place;
        var line = sentence.Text.At(place);
        string field = Batch.AddedColumn!;
        var members = Members(line);
        bool taggedBefore = members.Exists(member => member.Name == "logProbability");
        Output.Write(sentence.Text[sentence.Extent.Start..(place.Start + 1)]);
        bool first = true;
        foreach (var (name, text) in members)
        {
            bool replaced = taggedBefore ? AnnotationJson.Describes(name) : AnnotationJson.Writes(annotation, name);
            if (name != field && !replaced)
            {
                Output.Write(first ? line.At(text).TrimStart(", \t"u8) : line.At(text));
                first = false;
            }
        }

        Output.Write(","u8);
        using (var json = new Utf8JsonWriter(Output, AnnotationJson.Options with { SkipValidation = true }))
        {
            AnnotationJson.WriteTags(json, annotation, field);
        }

        Output.Write(sentence.Text[(place.End - 1)..sentence.Extent.End]);
    }

    /// <summary>An object's fields, each with the comma before it.</summary>
    private static List<(string Name, Slice Text)> Members(ReadOnlySpan<byte> line)
    {
        List<(string, Slice)> members = [];
        var json = new Utf8JsonReader(line);
        json.Read();
        for (
            int start = 1;
            json.Read() && json.TokenType == JsonTokenType.PropertyName;
            start = (int)json.BytesConsumed
        )
        {
            string name = Encoding.UTF8.GetString(JsonSentence.Unescaped(ref json));
            json.Skip();
            members.Add((name, Slice.Between(start, (int)json.BytesConsumed)));
        }

        return members;
    }
}
