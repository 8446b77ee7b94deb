using System.Text;
using CsvHelper;

namespace Hmm.Formats.Tables;

internal enum RowKind
{
    Token,
    Blank,

    /// <summary>A title above the header.</summary>
    Title,

    /// <summary>The header, or the same again where files were joined.</summary>
    Header,

    /// <summary>A row with a quotation mark out of place, or the wrong number of cells.</summary>
    Broken,
}

/// <summary>Walks the rows of a CSV block, and knows where each cell stands and where each sentence starts.</summary>
internal sealed class CsvRows(TextBlock block) : IDisposable
{
    private const int MaxTokenRowBytes = 1 << 20;

    private readonly Layout layout = block.Layout;
    private readonly byte[][] header = [.. block.Layout.Names.Select(Encoding.UTF8.GetBytes)];
    private readonly List<Slice> places = [];
    private readonly byte[]?[] above = new byte[block.Layout.Columns][]; // the parting cells of the row before
    private CsvReader? reader;
    private int origin; // where in the block the reader started
    private long line = block.FirstLine;
    private bool loose; // whether the row's quotation marks are characters like any other

    public RowKind Kind { get; private set; }

    public int Start { get; private set; }

    public int Next { get; private set; }

    /// <summary>How many cells the row has; 0 if it cannot be taken apart.</summary>
    public int Count => places.Count;

    /// <summary>Whether any sentence before this row has ended.</summary>
    public bool Parts { get; private set; }

    /// <summary>Whether the row has a quotation mark that text after the block might yet close.</summary>
    public bool RunsOn { get; private set; }

    /// <summary>Whether a row is a document or a sentence, and not a token.</summary>
    private bool IsRecords => layout.TextColumn >= 0 || layout.Format == "lists";

    private int MaxRowBytes => IsRecords ? Limits.RowBytes : MaxTokenRowBytes;

    /// <summary>How many bytes are whole rows, at the start of a block whose end has yet to be read.</summary>
    public static int Whole(TextBlock block)
    {
        int end = 0;
        using var rows = new CsvRows(block);
        while (rows.MoveNext() && !rows.RunsOn)
        {
            end = rows.Next;
        }

        return end;
    }

    public static int First(TextBlock block)
    {
        using var rows = new CsvRows(block);
        return rows.MoveNext() ? rows.Next : block.Text.Length;
    }

    /// <summary>The cells of some rows, trimmed.</summary>
    public static string[][] Cells(string text, Layout layout)
    {
        using var reader = CsvReader.FromText(text, Options(layout));
        List<string[]> rows = [];
        while (reader.Read())
        {
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetString)]);
        }

        return [.. rows];
    }

    /// <summary>Where a cell stands, with its quotation marks.</summary>
    public Slice Place(int column) => places[column];

    /// <summary>What a cell holds, without the spaces around it.</summary>
    public ReadOnlySpan<byte> Value(int column) =>
        loose ? block.Text.Span.At(places[column]).Trim((byte)' ')
        : block.Text.Span.At(places[column]) is [0xEF, 0xBB, 0xBF, ..] marked
            ? marked.TrimEnd((byte)' ')
            : reader!.GetSpan(column);

    /// <summary>The same, without the apostrophe that keeps a spreadsheet from running it.</summary>
    public ReadOnlySpan<byte> Unguarded(int column) =>
        Value(column) is var value && value is [(byte)'\'', ..] && CsvTableReader.IsFormula(value) ? value[1..] : value;

    /// <summary>What a cell holds, with the spaces around it.</summary>
    public ReadOnlySpan<byte> Exact(int column)
    {
        var cell = block.Text.Span.At(places[column]);
        if (loose || layout.Unquoted || cell.Trim(" \t"u8) is not [(byte)'"', .. var inside, (byte)'"'])
        {
            return cell;
        }

        var plain = inside.Contains((byte)'"') ? new ArrayBufferWriter<byte>(inside.Length) : null;
        for (int at; plain is not null && (at = inside.IndexOf((byte)'"')) >= 0; inside = inside[(at + 2)..])
        {
            plain.Write(inside[..(at + 1)]);
        }

        plain?.Write(inside);
        return plain is null ? inside : plain.WrittenSpan;
    }

    /// <summary>Moves to the next row that is a document or a sentence, and notes any header on the way.</summary>
    /// <returns>Where its cells stand, or null at the end.</returns>
    public Slice? NextRecord(SentenceBatch batch)
    {
        while (MoveNext())
        {
            if (Kind == RowKind.Broken)
            {
                throw Fault(
                    Count == 0
                        ? $"a quotation mark is out of place, or the row is over {MaxRowBytes >> 20} MB,"
                        : $"expected {layout.Columns} cells and found {Count}",
                    CsvTableReader.Quotes
                );
            }

            var row =
                Kind == RowKind.Title || Count < layout.Columns
                    ? default
                    : Slice.Between(Start, places[layout.Columns - 1].End);
            if (Kind == RowKind.Header)
            {
                batch.Documents.Add(new Document(row, default, batch.Count, DocumentKind.Header));
            }
            else if (row.Length > 0)
            {
                return row;
            }
        }

        return null;
    }

    public BrokenRowException Fault(string cause, string remedy) =>
        block.Broken(Start, $"{cause} in {Quoting.Quote(block.Text.Span[Start..Next].TrimEnd("\r\n"u8))}. {remedy}");

    public bool MoveNext()
    {
        var text = block.Text.Span;
        line += text[Start..Next].Count((byte)'\n');
        if (text[Start..Next].EndsWith("\r\r\n"u8))
        {
            Dispose();
        }

        Start = Next;
        int length = text[Start..].IndexOf((byte)'\n');
        if (length < 0)
        {
            return false;
        }

        // After a row that cannot be taken apart, reading starts afresh on its second line.
        RunsOn = loose = false;
        var first = new Slice(Start, text.Slice(Start, length).TrimEnd((byte)'\r').Length);
        if (
            line < layout.HeaderLine
            || length > MaxRowBytes
            || (!IsRecords && SplitsLoosely(text, first, alone: true))
            || !TryRead(text)
        )
        {
            Dispose();
            Next = Start + length + 1;
            loose = line >= layout.HeaderLine && length <= MaxRowBytes && SplitsLoosely(text, first, alone: false);
            places.RemoveRange(0, loose ? 0 : places.Count);
        }

        Kind = Classify();
        Parts =
            Kind is RowKind.Title or RowKind.Header
            || (layout.SentenceColumn < 0 ? Kind == RowKind.Blank : NamesAnother(layout.SentenceColumn));
        for (int i = 0; i < layout.DocumentColumns.Count && Kind is RowKind.Token or RowKind.Broken; i++)
        {
            Parts |= NamesAnother(layout.DocumentColumns[i]);
        }

        return true;
    }

    public void Dispose()
    {
        reader?.Dispose();
        reader = null;
    }

    private static CsvReaderOptions Options(Layout layout) =>
        new()
        {
            Separator = layout.Separator,
            Mode = layout.Unquoted ? CsvMode.NoEscape : CsvMode.Rfc4180,
            HasHeader = false,
            SkipEmptyLines = false,
            TrimWhitespace = true,
            TrimInsideQuotes = !layout.Unquoted,
        };

    /// <summary>Programs write tab-separated files without quoting, which may show only far down.</summary>
    /// <param name="alone">Whether only a cell that is one quotation mark shows it.</param>
    private bool SplitsLoosely(ReadOnlySpan<byte> text, Slice row, bool alone)
    {
        var bytes = text.At(row);
        if (layout.Separator != '\t' || !bytes.Contains((byte)'"') || bytes.Count((byte)'\t') != layout.Columns - 1)
        {
            return false;
        }

        places.Clear();
        foreach (var cell in bytes.Split((byte)'\t'))
        {
            places.Add(Slice.Between(row.Start + cell.Start.Value, row.Start + cell.End.Value));
            alone &= bytes[cell] is not [(byte)'"'];
        }

        return !alone;
    }

    /// <summary>An empty cell goes on with the sentence or document above, as merged cells are saved.</summary>
    private bool NamesAnother(int column)
    {
        if (Kind == RowKind.Blank || (Count > 0 && column >= Count))
        {
            return false;
        }

        var name = Count > 0 ? Value(column) : RoughValue(column);
        if (above[column] is { } before && name.SequenceEqual(before))
        {
            return false;
        }

        above[column] = name.ToArray();
        return !name.IsEmpty;
    }

    /// <summary>A cell of a row that cannot be taken apart, so that skipping it takes the right sentence.</summary>
    private ReadOnlySpan<byte> RoughValue(int column)
    {
        var row = block.Text.Span[Start..Next];
        foreach (var cell in row.Split((byte)layout.Separator))
        {
            if (column-- == 0)
            {
                return row[cell].Trim(" \"\r\n"u8);
            }
        }

        return default;
    }

    private RowKind Classify()
    {
        int filled = Count;
        while (filled > 0 && Value(filled - 1).IsEmpty)
        {
            filled--;
        }

        return line < layout.HeaderLine ? RowKind.Title
            : Count > 0 && filled == 0 ? RowKind.Blank
            : Count < layout.Columns || filled > layout.Columns ? RowKind.Broken
            : line == layout.HeaderLine || RepeatsHeader() ? RowKind.Header
            : RowKind.Token;
    }

    private bool RepeatsHeader()
    {
        for (int column = 0; column < header.Length; column++)
        {
            if (header.Length == 1 || !Value(column).SequenceEqual(header[column]))
            {
                return false;
            }
        }

        Array.Clear(above, 0, header.Length);
        return header.Length > 0;
    }

    private bool TryRead(ReadOnlySpan<byte> text)
    {
        if (reader is null)
        {
            origin = Start;
            reader = text[Start] is 0xFE or 0xFF or 0 ? null : CsvReader.Create(block.Text[Start..], Options(layout));
        }

        if (reader?.Read() != true)
        {
            return false;
        }

        int at = origin + (int)reader.ByteOffset;
        int end = at + reader.RawRecord.Length;
        int rest = text[end..].IndexOf((byte)'\n');
        RunsOn = rest < 0 && end - Start <= MaxRowBytes;
        Next = end + rest + 1;
        places.Clear();
        for (int column = 0; column < Math.Max(1, reader.FieldCount); column++)
        {
            // The reader takes U+FEFF at its start for a mark, and here it is part of a cell.
            var cell = reader.GetRawSpan(column);
            places.Add(Slice.Between(column == 0 ? Start : at, at + cell.Length));
            at += cell.Length + 1;
            if (!IsWellQuoted(cell.Trim(" \t"u8)) || (column == layout.WordColumn && cell.Contains((byte)'\n')))
            {
                return false;
            }
        }

        return rest >= 0 && end - Start <= MaxRowBytes && !text.Slice(end, rest).ContainsAnyExcept((byte)'\r');
    }

    /// <summary>Whether a cell that opens with a quotation mark closes with one, and doubles those between.</summary>
    private bool IsWellQuoted(ReadOnlySpan<byte> cell) =>
        layout.Unquoted
        || cell is not [(byte)'"', ..]
        || (cell is [_, .. var inside, (byte)'"'] && inside.Count((byte)'"') == 2 * inside.Count("\"\""u8));
}
