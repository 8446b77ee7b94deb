using System.Text;
using System.Text.Json;

namespace Hmm.Formats.Jsonl;

/// <summary>What readers and writers of a JSON object a line have in common.</summary>
internal static class JsonRow
{
    private static readonly SearchValues<byte> Escaped = SearchValues.Create([
        .. Enumerable.Range(0, ' ').Select(control => (byte)control),
        .. "\"\\"u8,
    ]);

    public static JsonReaderOptions Options => new() { MaxDepth = Limits.Nesting };

    /// <summary>Whether an error of the JSON reader means that its text is not what was expected.</summary>
    public static bool IsFault(Exception error) =>
        error is JsonException or InvalidOperationException or FormatException;

    /// <summary>An object's fields, each with the comma before it, and where its value starts.</summary>
    public static List<(string Name, Slice Text, int Value)> Members(ReadOnlySpan<byte> line)
    {
        List<(string, Slice, int)> members = [];
        var json = new Utf8JsonReader(line, Options);
        Expect(json.Read() && json.TokenType == JsonTokenType.StartObject);
        for (
            int start = 1;
            json.Read() && json.TokenType == JsonTokenType.PropertyName;
            start = (int)json.BytesConsumed
        )
        {
            string name = Encoding.UTF8.GetString(JsonSentence.Unescaped(ref json));
            json.Read();
            int value = (int)json.TokenStartIndex;
            json.Skip();
            members.Add((name, Slice.Between(start, (int)json.BytesConsumed), value));
        }

        Expect(!json.Read());
        return members;
    }

    /// <summary>A value as a table's cell holds it: a string's text, nothing for null, and else its JSON.</summary>
    public static ReadOnlySpan<byte> AsCell(ReadOnlySpan<byte> value)
    {
        var json = new Utf8JsonReader(value, Options);
        json.Read();
        return json.TokenType switch
        {
            JsonTokenType.String => JsonSentence.Unescaped(ref json),
            JsonTokenType.Null => default,
            _ => value,
        };
    }

    public static void WriteString(ArrayBufferWriter<byte> output, ReadOnlySpan<byte> text)
    {
        output.Write("\""u8);
        output.Write(
            text.ContainsAny(Escaped)
                ? JsonEncodedText.Encode(text, AnnotationJson.Options.Encoder).EncodedUtf8Bytes
                : text
        );
        output.Write("\""u8);
    }

    /// <summary>Text that may not be UTF-8, with a replacement character for what is not.</summary>
    public static byte[] Mended(ReadOnlySpan<byte> text) => Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(text));

    /// <summary>Whether a tag is an integer as JSON spells it.</summary>
    public static bool IsInteger(ReadOnlySpan<byte> tag) =>
        (tag is [(byte)'-', .. var digits] ? digits : tag) is { Length: > 0 and < 18 } number
        && !number.ContainsAnyExceptInRange((byte)'0', (byte)'9')
        && (number[0] != '0' || tag.Length == 1);

    public static void Expect(bool holds)
    {
        if (!holds)
        {
            throw new JsonException();
        }
    }
}
