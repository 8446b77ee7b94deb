using System.Text;

namespace Hmm.Formats.Readings;

/// <summary>Rows whose cells stand between separators, quoted as in RFC 4180 where they need it.</summary>
/// <remarks>R writes each row's name before its cells, and no header above that. Such a name is passed over.</remarks>
internal sealed class DelimitedRows(TextBlock block) : RowCursor(block)
{
    private static readonly SearchValues<byte> Filler = SearchValues.Create(" \t\r\n,;"u8);

    private readonly Layout layout = block.Layout;
    private readonly byte[][] header = [.. block.Layout.Names.Select(Encoding.UTF8.GetBytes)];
    private readonly List<Slice> cells = [];
    private long line = block.FirstLine;
    private int skipped;
    private bool isTotal;
    private bool wasCalledTotal = true;

    /// <summary>How many cells the row has.</summary>
    public int Count => cells.Count;

    public override string Fault =>
        isTotal
            ? "this last row seems to hold totals, which are no readings. Take it out, or change its first cell."
            : $"expected {layout.Columns + (layout.RowNames == true ? 1 : 0)} cells and found {Count}. "
                + "Give every row the same columns, and put a cell that holds a separator in quotation marks.";

    public override ReadOnlySpan<byte> this[int column]
    {
        get
        {
            var cell = Block.Text.Span.At(cells[skipped + column]);
            return layout.Unquoted || cell is not [(byte)'"', .. var inside, (byte)'"'] ? cell
                : !inside.Contains((byte)'"') ? inside.Trim((byte)' ')
                : Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(inside).Replace("\"\"", "\""));
        }
    }

    public override bool MoveNext()
    {
        var text = Block.Text.Span;
        line += text[Start..Next].Count((byte)'\n');
        (Start, skipped, isTotal) = (Next, 0, false);
        int length = text[Start..].IndexOf((byte)'\n');
        if (length < 0 || !Split(text, Start + length))
        {
            return false;
        }

        Role = Classify(text.At(text.Trim(Slice.Between(Start, End))));
        return true;
    }

    /// <returns>False if a quoted cell runs on past the text so far.</returns>
    private bool Split(ReadOnlySpan<byte> text, int end)
    {
        cells.Clear();
        bool blanks = layout.Separator == ' ';
        for (int at = Start; ; at++)
        {
            int first = at;
            while (text[at] == ' ' || (blanks && text[at] == '\t'))
            {
                at++;
            }

            for (bool quoted = !layout.Unquoted && line >= layout.HeaderLine; quoted && text[at] == '"';)
            {
                // A mark that nothing closes is a character like any other.
                int close = text[(at + 1)..].IndexOf((byte)'"');
                (quoted, at) = (close >= 0, close >= 0 ? at + close + 2 : at);
                if (at > end && (end = text[at..].IndexOf((byte)'\n') + at) < at)
                {
                    return false;
                }
            }

            int found = text[at..end].IndexOfAny((byte)layout.Separator, (byte)(blanks ? '\t' : layout.Separator));
            at = found < 0 ? end : at + found;
            var cell = text.Trim(Slice.Between(first, at));
            if (cell.Length > 0 || !blanks)
            {
                cells.Add(cell);
            }

            if (at == end)
            {
                (End, Next) = (Start + text[Start..end].TrimEnd((byte)'\r').Length, end + 1);
                return true;
            }
        }
    }

    private RowRole Classify(ReadOnlySpan<byte> row)
    {
        if (line <= layout.HeaderLine)
        {
            return line == layout.HeaderLine ? RowRole.Header : RowRole.Remark;
        }

        // Under a header of one column, a blank line is how most programs write an empty cell.
        bool isCell = layout is { Columns: 1, HeaderLine: > 0, RowNames: not true } && Count == 1;
        if (row.IsEmpty && !(isCell && Block.Text.Span[Next..].ContainsAnyExcept(" \t\r\n"u8)) && !HasEmptyCells)
        {
            return RowRole.Blank;
        }

        if (IsHeader())
        {
            return RowRole.Header;
        }

        int filled = cells.FindLastIndex(cell => cell.Length > 0) + 1;
        skipped = layout.RowNames ?? filled == layout.Columns + 1 ? 1 : 0;
        bool fits = Count >= layout.Columns + skipped && filled <= layout.Columns + skipped;
        return filled == 0 && layout.Format != ReadingsReader.Name ? RowRole.Blank
            : row is [(byte)'#', ..] && (!fits || layout.Columns == 1) ? RowRole.Remark
            : fits && !(isTotal = IsTotal()) ? RowRole.Data
            : RowRole.Broken;
    }

    /// <summary>Whether this is the last row, and is called a total as the one before it was not.</summary>
    private bool IsTotal()
    {
        var first = Block.Text.Span.At(cells[0]).Trim("\":"u8);
        bool called = Ascii.EqualsIgnoreCase(first, "total"u8) || Ascii.EqualsIgnoreCase(first, "grand total"u8);
        bool changed = called && !wasCalledTotal;
        wasCalledTotal = called;
        return changed && layout.Format == ReadingsReader.Name && !Block.Text.Span[Next..].ContainsAnyExcept(Filler);
    }

    private bool HasEmptyCells => Count > 1 && Count >= layout.Columns && layout.Format == ReadingsReader.Name;

    private bool IsHeader()
    {
        for (int column = 0; column < header.Length; column++)
        {
            if (column >= Count || !this[column].SequenceEqual(header[column]))
            {
                return false;
            }
        }

        return header.Length > 0;
    }
}
