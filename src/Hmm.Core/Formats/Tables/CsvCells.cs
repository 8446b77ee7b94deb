using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Tables;

/// <summary>Writes the cells of a table, as RFC 4180 quotes them.</summary>
internal static class CsvCells
{
    private static readonly SearchValues<byte> Special = SearchValues.Create(",;\t\"\r\n"u8);

    /// <summary>Writes cells as they are, between commas, and no line break.</summary>
    public static void WriteRow(ArrayBufferWriter<byte> output, byte[][] cells)
    {
        for (int column = 0; column < cells.Length; column++)
        {
            output.Write(column > 0 ? ","u8 : default);
            Write(output, cells[column], quoting: true, guarded: false);
        }
    }

    /// <summary>Writes a separator and a cell of JSON or a name. Between tabs, those need no quotation marks.</summary>
    public static void WriteAdded(ArrayBufferWriter<byte> output, char separator, ReadOnlySpan<byte> value)
    {
        output.Write([(byte)separator]);
        Write(output, value, quoting: separator != '\t', guarded: true);
    }

    /// <param name="guarded">Whether a cell that a spreadsheet would run as a formula gets an apostrophe.</param>
    public static void Write(ArrayBufferWriter<byte> output, ReadOnlySpan<byte> value, bool quoting, bool guarded)
    {
        var mark = quoting && value.ContainsAny(Special) ? "\""u8 : default;
        output.Write(mark);
        output.Write(guarded && CsvTableReader.IsFormula(value) ? "'"u8 : default);
        for (int at; quoting && (at = value.IndexOf((byte)'"')) >= 0; value = value[(at + 1)..])
        {
            output.Write(value[..(at + 1)]);
            output.Write(mark);
        }

        output.Write(value);
        output.Write(mark);
    }

    /// <summary>Puts each field of a JSON object into the cell of its name.</summary>
    /// <returns>A field that has no cell, or null.</returns>
    public static string? OfJson(ReadOnlySpan<byte> row, string[] names, byte[][] cells)
    {
        foreach (var (name, text, value) in JsonRow.Members(row))
        {
            int column = Array.IndexOf(names, name);
            if (column < 0)
            {
                return name;
            }

            cells[column] = JsonRow.AsCell(row[value..text.End]).ToArray();
        }

        return null;
    }
}
