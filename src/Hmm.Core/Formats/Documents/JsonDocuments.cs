using System.Text;
using System.Text.Json;
using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Documents;

/// <summary>Reads the documents of a block of JSON Lines.</summary>
internal sealed class JsonDocuments(TextBlock block, SentenceBatch batch, DocumentParser parser)
{
    private readonly byte[] textName = Encoding.UTF8.GetBytes(block.Layout.TextField!);
    private readonly byte[]? labelName = parser.Labels is { } name ? Encoding.UTF8.GetBytes(name) : null;
    private byte[] unescaped = [];
    private Slice row;
    private Slice? text;
    private Slice labels;
    private bool rejected;

    public void Parse()
    {
        var all = block.Text.Span;
        for (var lines = new Lines(all); lines.MoveNext();)
        {
            (row, text, labels, rejected) = (lines.Current, null, default, false);
            if (row.Length > 0)
            {
                parser.RequireShort(row);
                Read(all.At(row));
                parser.Add(row, text ?? throw NoText(), all.At(labels), rejected);
            }
        }
    }

    private void Read(ReadOnlySpan<byte> line)
    {
        var json = new Utf8JsonReader(line, JsonRow.Options);
        try
        {
            JsonRow.Expect(json.Read() && json.TokenType == JsonTokenType.StartObject);
            ReadObject(ref json, textName);
            JsonRow.Expect(!json.Read());
        }
        catch (Exception error) when (JsonRow.IsFault(error))
        {
            throw block.Broken(
                row.Start,
                json.CurrentDepth >= Limits.Nesting - 1
                    ? $"this row is nested over {Limits.Nesting} deep, which is the limit. "
                        + "Flatten it, or give `skipInvalid`."
                : json.TokenType == JsonTokenType.String && error is InvalidOperationException
                    ? "this row's text has half of a character, such as a lone \\uD83D. Mend it, or give `skipInvalid`."
                : $"{Quoting.Quote(line)} is not a JSON object, from byte {json.BytesConsumed + 1} on. "
                    + "Mend it, or give `skipInvalid`."
            );
        }
    }

    /// <param name="path">The text's field within this object, with dots between the names on the way to it.</param>
    private void ReadObject(ref Utf8JsonReader json, ReadOnlySpan<byte> path)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            bool top = json.CurrentDepth == 1;
            var name = JsonSentence.Unescaped(ref json);
            json.Read();
            int start = row.Start + (int)json.TokenStartIndex;
            if (name.SequenceEqual(path))
            {
                text = Text(ref json, start);
            }
            else if (json.TokenType == JsonTokenType.StartObject && path.StartsWith(name) && path[name.Length] == '.')
            {
                ReadObject(ref json, path[(name.Length + 1)..]);
            }
            else
            {
                // Prodigy keeps the rows that were rejected or ignored.
                rejected |=
                    top
                    && name.SequenceEqual("answer"u8)
                    && labelName is not null
                    && json.TokenType == JsonTokenType.String
                    && (json.ValueTextEquals("reject"u8) || json.ValueTextEquals("ignore"u8));
                json.Skip();
                labels =
                    top && labelName is not null && name.SequenceEqual(labelName)
                        ? Slice.Between(start, row.Start + (int)json.BytesConsumed)
                        : labels;
            }
        }
    }

    private Slice Text(ref Utf8JsonReader json, int start)
    {
        if (json.TokenType != JsonTokenType.String)
        {
            return json.TokenType == JsonTokenType.Null
                ? default
                : throw block.Broken(
                    row.Start,
                    $"the field {Quoting.Quote(textName)} is not a string. Mend it, or give `skipInvalid`."
                );
        }

        if (!json.ValueIsEscaped)
        {
            return new Slice(start + 1, json.ValueSpan.Length);
        }

        Buffers.Grow(ref unescaped, json.ValueSpan.Length);
        return batch.Keep(unescaped.AsSpan(0, json.CopyString(unescaped)));
    }

    private BrokenRowException NoText() =>
        block.Broken(
            row.Start,
            $"there is no field {Quoting.Quote(textName)}. Give `textColumn` the field with the text, or give "
                + "`skipInvalid`."
        );
}
