using System.Text;
using System.Text.Json;
using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Readings;

/// <summary>The first rows of a file, taken apart as a table of readings.</summary>
/// <param name="Layout">How they were taken apart.</param>
/// <param name="Rows">The cells below the header.</param>
internal sealed record TableSample(Layout Layout, string[][] Rows)
{
    private const int MaxTitleLines = 20;

    /// <returns>Null if its rows do not have the same cells between any separator.</returns>
    public static TableSample? Of(Sample sample)
    {
        if (sample.Rows is [['{', ..], ..])
        {
            string[] names = Fields(sample.Rows);
            var layout = new Layout(ReadingsReader.Name) { Separator = JsonRows.Mark, Names = names };
            return names.Length > 0 ? Read(sample, layout with { Columns = names.Length }) : null;
        }

        // A comma comes late, since it may be a decimal one. What no separator parts is one column.
        var tables = "\t;|, ".Select(separator => Between(sample, separator, least: 2));
        return tables.FirstOrDefault(table => table is not null) ?? Between(sample, '\t', least: 1);
    }

    public string[] Column(int column) => Array.ConvertAll(Rows, row => row[column]);

    /// <summary>Whether nearly all the cells of a column are numbers or missing, and some are numbers.</summary>
    public bool IsNumeric(int column) =>
        Column(column).Count(NumberParser.IsNumber) >= 0.9 * Rows.Length
        && Column(column).Any(cell => cell.Any(char.IsAsciiDigit));

    /// <summary>Whether it is numeric, and many of its numbers have fractions.</summary>
    public bool IsReal(int column) =>
        IsNumeric(column)
        && 4 * Column(column).Count(cell => cell.TrimEnd('.').AsSpan().ContainsAny(".,")) > Rows.Length;

    /// <summary>The fields of the rows that are flat JSON objects; none if any holds a list.</summary>
    private static string[] Fields(string[] rows)
    {
        List<string> names = [];
        foreach (string row in rows)
        {
            try
            {
                using var json = JsonDocument.Parse(PythonJson.Standard(Encoding.UTF8.GetBytes(row).AsMemory()));
                var fields = json.RootElement.EnumerateObject().ToList();
                if (fields.Exists(field => field.Value.ValueKind == JsonValueKind.Array))
                {
                    return [];
                }

                names = [.. names.Union(fields.Select(field => field.Name))];
            }
            catch (Exception error) when (error is JsonException or InvalidOperationException)
            {
                // The reader says what is wrong with it, and where.
            }
        }

        return [.. names];
    }

    private static TableSample? Between(Sample sample, char separator, int least)
    {
        var bare = new Layout(ReadingsReader.Name) { Separator = separator, RowNames = false };
        string[][] lines = Array.ConvertAll(sample.Untrimmed, line => Cells(line, bare));
        var filled = lines.Where(cells => cells.Any(IsFilled) && !IsComment(cells)).ToList();
        var widths = filled.CountBy(cells => cells.Length).OrderBy(count => (count.Value, count.Key));
        if (widths.LastOrDefault() is not (var width, > 0 and var rows) || width < least || 2 * rows < filled.Count)
        {
            return null;
        }

        int data = Array.FindIndex(lines, cells => cells.Length == width && cells.Any(IsFigure) && !IsComment(cells));
        int top = data < 0 ? Array.FindIndex(lines, cells => !IsComment(cells)) + 1 : data;
        var (header, heading) = Header([.. lines[..top].Take(MaxTitleLines)], width, blanks: separator == ' ');
        if (header < 0)
        {
            return Read(sample, bare with { Columns = width });
        }

        string[] names = heading[..(Array.FindLastIndex(heading, IsFilled) + 1)];
        bool longer = filled.Exists(cells => cells.Length == names.Length + 1 && cells[^1].Length > 0);
        bool rowNames = heading.Length == width - 1 && longer;
        if (rowNames && names.Length == 1 && separator == ',' && data >= 0 && !sample.Untrimmed[data].Contains('"'))
        {
            // One name over 20,5 is one column with decimal commas.
            return null;
        }

        var layout = bare with { Names = names, Columns = names.Length, HeaderLine = header + 1 };
        return Read(sample, layout with { RowNames = data < 0 ? null : rowNames });

        static bool IsFigure(string cell) => cell.Any(char.IsAsciiDigit) && NumberParser.IsNumber(cell);
    }

    /// <summary>The header is the first full line above the first row that has a number.</summary>
    /// <remarks>A comment is the header only if nothing else is, as where NumPy or gnuplot wrote the table.</remarks>
    /// <returns>Its line from 0, or -1, and its cells.</returns>
    private static (int Line, string[] Cells) Header(List<string[]> above, int width, bool blanks)
    {
        int line = above.FindIndex(cells => IsWide(cells) && 2 * cells.Count(IsFilled) > width);
        line = line < 0 ? above.FindLastIndex(cells => IsWide(cells) && cells.Any(IsFilled)) : line;
        if (line >= 0)
        {
            return (line, above[line]);
        }

        line = above.FindLastIndex(cells => IsComment(cells) && Uncommented(cells).Length == width);
        return (line, line < 0 ? [] : Uncommented(above[line]));

        bool IsWide(string[] cells) => cells.Length >= width - 1 && !IsComment(cells);

        // In a line of the table's width, a lone # names a column, unless blanks part the cells.
        string[] Uncommented(string[] cells) =>
            cells[0] != "#" ? [cells[0][1..].TrimStart(), .. cells[1..]]
            : cells.Length == width && width > 1 && !blanks ? cells
            : cells[1..];
    }

    private static bool IsFilled(string cell) => cell.Length > 0;

    private static bool IsComment(string[] cells) => cells is [['#', ..], ..];

    private static string[] Cells(string line, Layout layout)
    {
        var row = new DelimitedRows(Block([line], layout));
        row.MoveNext();
        return Texts(row, row.Count);
    }

    private static TableSample Read(Sample sample, Layout layout)
    {
        List<string[]> rows = [];
        for (var cursor = RowCursor.Over(Block(sample.Untrimmed, layout)); cursor.MoveNext();)
        {
            rows.AddRange(cursor.Role == RowRole.Data ? [Texts(cursor, layout.Columns)] : []);
        }

        return new TableSample(layout, [.. rows]);
    }

    private static TextBlock Block(string[] lines, Layout layout) =>
        new("", 1, layout, Encoding.UTF8.GetBytes(string.Join('\n', lines) + "\n"));

    private static string[] Texts(RowCursor row, int count) =>
        [.. Enumerable.Range(0, count).Select(column => Encoding.UTF8.GetString(row[column]))];
}
