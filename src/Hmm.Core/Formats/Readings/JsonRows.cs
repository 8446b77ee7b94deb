using System.Text;
using System.Text.Json;
using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Readings;

/// <summary>Rows that are a JSON object a line, as Parquet's are too. A field that a row lacks is empty.</summary>
internal sealed class JsonRows(TextBlock block) : RowCursor(block)
{
    /// <summary>The separator in a layout of such rows.</summary>
    public const char Mark = '{';

    private readonly Vocabulary fields = Vocabulary.Of(block.Layout.Names);
    private readonly ReadOnlyMemory<byte>[] cells = new ReadOnlyMemory<byte>[block.Layout.Columns];

    public override string Fault => """this is no row in JSON. Write each on a line, as {"a": 1.5, "b": 2}.""";

    public override ReadOnlySpan<byte> this[int column] => cells[column].Span;

    public override bool MoveNext()
    {
        var text = Block.Text.Span;
        if (text[(Start = Next)..].IndexOf((byte)'\n') is not (>= 0 and int length))
        {
            return false;
        }

        var row = text.Trim(new Slice(Start, length));
        (End, Next) = (row.End - 1, Start + length + 1);
        try
        {
            Role = row.Length == 0 ? RowRole.Remark : Read(Block.Text.Slice(row.Start, row.Length));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            Role = RowRole.Broken;
        }

        return true;
    }

    private RowRole Read(ReadOnlyMemory<byte> row)
    {
        Array.Clear(cells);
        row = PythonJson.Standard(row);
        var json = new Utf8JsonReader(row.Span);
        if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
        {
            return RowRole.Broken;
        }

        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            int column = json.ValueIsEscaped ? fields.Find(json.GetString()!) : fields.Find(json.ValueSpan);
            json.Read();
            int start = (int)json.TokenStartIndex;
            json.Skip();
            if (column >= 0 && json.TokenType != JsonTokenType.Null)
            {
                cells[column] =
                    json.TokenType != JsonTokenType.String ? row[start..(int)json.BytesConsumed]
                    : json.ValueIsEscaped ? Encoding.UTF8.GetBytes(json.GetString()!)
                    : row.Slice(start + 1, json.ValueSpan.Length);
            }
        }

        return json.Read() ? RowRole.Broken : RowRole.Data;
    }
}
