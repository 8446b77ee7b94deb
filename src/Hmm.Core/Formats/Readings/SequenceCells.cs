using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Hmm.Formats.Readings;

/// <summary>Reads the lists of a sequence in JSON as rows, by the rules for a table's cells.</summary>
/// <param name="missing">What else stands for a missing value.</param>
internal sealed class SequenceCells(ReadingSchema schema, string? missing)
{
    private readonly NumberParser numbers = new(decimalMark: null, missing);

    public double?[][] Rows(JsonElement line)
    {
        if (line.TryGetProperty("readings", out var rows))
        {
            return [.. rows.EnumerateArray().Select((cells, row) => Row(Items(cells), row))];
        }

        JsonElement[][] lists = [.. schema.Columns.Select(column => List(line, column))];
        return lists.Length > 0 && lists.All(list => list.Length == lists[0].Length)
            ? [.. lists[0].Select((_, row) => Row(Array.ConvertAll(lists, list => list[row]), row))]
            : throw new HmmException($"the lists {Quoting.Some(schema.Columns)} differ in length. Pad with null.");
    }

    private static JsonElement[] List(JsonElement line, string column) =>
        line.TryGetProperty(column, out var list)
            ? Items(list)
            : throw new HmmException($"there is no list {Quoting.Quote(column)}. Add it, or give \"readings\".");

    private static JsonElement[] Items(JsonElement list) =>
        list.ValueKind == JsonValueKind.Array ? [.. list.EnumerateArray()] : [list];

    private double?[] Row(JsonElement[] cells, int row) => [.. cells.Select((cell, column) => Cell(cell, row, column))];

    private double? Cell(JsonElement cell, int row, int column)
    {
        var text = cell.ValueKind switch
        {
            JsonValueKind.Null => default,
            JsonValueKind.String => Encoding.UTF8.GetBytes(cell.GetString()!.Trim()),
            _ => JsonMarshal.GetRawUtf8Value(cell),
        };
        double? number = numbers.Parse(text);
        string? fault = number is null ? null : schema.Fault(number.Value);
        if (number is null || fault is not null)
        {
            string name = schema.Columns.ElementAtOrDefault(column) ?? $"{column + 1}";
            throw new HmmException($"in row {row + 1}, {NumberParser.Refusal(text, name, fault)}");
        }

        return double.IsNaN(number.Value) ? null : number;
    }
}
