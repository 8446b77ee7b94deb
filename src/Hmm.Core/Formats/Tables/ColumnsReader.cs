using System.Text;

namespace Hmm.Formats.Tables;

/// <summary>A token a line, and a blank line between sentences.</summary>
internal sealed class ColumnsReader : FormatReader
{
    public override bool HasRows => true;

    public override string Explain(TextBlock block, Selection selection)
    {
        var layout = block.Layout;
        return $"{layout.Format}, {ColumnChoice.Explain(block, selection)}"
            + (layout.WordPrefix is { } prefix ? $", without the {Quoting.Quote(prefix)} before each word" : "")
            + (layout.SentenceColumn >= 0 ? $", sentences by {ColumnChoice.Name(layout, layout.SentenceColumn)}" : "")
            + (layout.EndTag is { } end ? $", sentences ending at {Quoting.Quote(end)}" : "");
    }

    public override int WholeSentences(TextBlock block) =>
        block.Layout is { SentenceColumn: < 0, EndTag: null, Format: not "vertical" }
            ? base.WholeSentences(block)
            : new RowBreaks(block.Layout).End(block.Text.Span, first: false);

    public override int FirstSentence(TextBlock block) =>
        RowBreaks.For(block.Layout)?.End(block.Text.Span, first: true) is { } end
            ? end > 0
                ? end
                : block.Text.Length
            : base.FirstSentence(block);

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        var layout = block.Layout;
        var columns = ColumnChoice.For(block, selection, batch);
        var (word, read, written) = columns;
        batch.AddedColumn = written < 0 ? CsvHeader.NewName(layout, selection) : null;
        byte[][] header = layout.Format == "columns" ? [.. layout.Names.Select(Encoding.UTF8.GetBytes)] : [];
        var cells = new Slice[layout.Columns];
        var breaks = RowBreaks.For(layout);
        var spans = layout.SpanColumns?.Contains(read) == true ? new SpanCells(layout.Format == "webanno") : null;
        bool ragged = layout.Format == "ontonotes";
        bool escaped = layout is { Format: "webanno" or "vertical" } or { WordPrefix: not null };
        bool wordsAlone = (cells.Length, header.Length, read, written, breaks, escaped) is (1, 0, < 0, < 0, null, false)
            && batch.FeatureColumns == 0;
        int[] ends = new int[wordsAlone ? 256 : 0];
        var lines = new Lines(text) { Next = AddWords(text, 0, ends, batch) };
        for (; lines.MoveNext(); lines.Next = wordsAlone ? AddWords(text, lines.Next, ends, batch) : lines.Next)
        {
            var line = lines.Current;
            var kind = breaks?.Of(text, line, batch.IsBetweenSentences)
                ?? (line.Length == 0 || IsDocumentStart(text.At(line)) ? RowBreak.Boundary : RowBreak.None);
            if (kind != RowBreak.None && !IsToken(kind, text, lines, batch))
            {
                continue;
            }

            int found = Lines.Split(text, line, layout.Separator, cells);
            if (text[line.Start] == '#' && IsComment(text.At(line), found == cells.Length, batch.IsBetweenSentences))
            {
                continue;
            }

            if (found != cells.Length && !(ragged && found > cells.Length) && !SplitLoosely(text, lines, layout, cells))
            {
                throw WrongWidth(block, line, found);
            }

            if (header.Length > 0 && IsHeader(text, cells, header))
            {
                batch.EndSentence(lines.Untrimmed.Start);
                batch.HeaderEnds.Add(line.End);
                continue;
            }

            if (cells[word].Length == 0 || (selection.Tags == TagUse.Required && cells[read].Length == 0))
            {
                string missing = cells[word].Length == 0 ? "word" : "tag";
                throw block.Broken(line.Start, $"{Quoting.Quote(text.At(line))} has no {missing}. Fill it in.");
            }

            var tag =
                read < 0 ? default : spans?.Tag(text.At(cells[read]), batch) ?? text.Tag(cells[read], selection.Tags);
            var place = written < 0 ? new Slice(ragged ? line.End : cells[^1].End, 0) : cells[written];
            batch.AddToken(escaped ? Unescape(text, cells[word], layout, batch) : cells[word], tag, place);
            foreach (int column in columns.Features)
            {
                batch.AddFeature(cells[column]);
            }

            if (kind == RowBreak.After)
            {
                batch.EndSentence(lines.Next);
            }
        }

        batch.EndSentence(text.Length);
    }

    /// <summary>In a file of words alone, takes the next lines that are plainly a word or blank.</summary>
    /// <returns>Where the line after them starts.</returns>
    private static int AddWords(ReadOnlySpan<byte> text, int start, Span<int> ends, SentenceBatch batch)
    {
        while (Bytes.BareLines(text, start, ends) is > 0 and int count)
        {
            foreach (int end in ends[..count])
            {
                var line = Slice.Between(start, end);
                if (line.Length == 0 || IsDocumentStart(text.At(line)))
                {
                    batch.EndSentence(end + 1);
                }
                else
                {
                    batch.AddToken(line, tag: default, place: new Slice(end, 0));
                }

                start = end + 1;
            }
        }

        return start;
    }

    /// <summary>Does what a line means for its sentence, before any token on it is added.</summary>
    private static bool IsToken(RowBreak kind, ReadOnlySpan<byte> text, scoped in Lines lines, SentenceBatch batch)
    {
        if (kind is RowBreak.Before or RowBreak.Boundary)
        {
            batch.EndSentence(kind == RowBreak.Before ? lines.Untrimmed.Start : lines.Next);
        }
        else if (text.At(lines.Current).StartsWith("# global.columns"u8))
        {
            batch.HeaderEnds.Add(lines.Current.End);
        }

        return kind is RowBreak.Before or RowBreak.After;
    }

    private static Slice Unescape(ReadOnlySpan<byte> text, Slice cell, Layout layout, SentenceBatch batch)
    {
        var word = text.At(cell);
        int prefix =
            layout.WordPrefix is { } known && word.Length > known.Length && Ascii.Equals(word[..known.Length], known)
                ? known.Length
                : 0;
        return layout.Format == "vertical" && word.Contains((byte)'&') ? batch.Keep(VerticalWriter.Unescape(word))
            : layout.Format == "webanno" && word.Length > 1 && word.Contains((byte)'\\')
                ? batch.Keep(SpanCells.Unescape(word))
            : Slice.Between(cell.Start + prefix, cell.End);
    }

    private static bool IsHeader(ReadOnlySpan<byte> text, Slice[] cells, byte[][] header)
    {
        for (int column = 0; column < cells.Length; column++)
        {
            if (!text.At(cells[column]).SequenceEqual(header[column]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The row by which the CoNLL shared tasks part their documents.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsDocumentStart(ReadOnlySpan<byte> line) =>
        line is [(byte)'-', _, _, _, _, _, _, _, _, ..] && Ascii.EqualsIgnoreCase(line[1..9], "DOCSTART"u8);

    /// <summary>
    /// A line that starts with # is a token if it can be one, since hashtags and the sign itself are words.
    /// </summary>
    private static bool IsComment(ReadOnlySpan<byte> line, bool fits, bool betweenSentences) =>
        IsAssignment(line)
        || (betweenSentences && !fits && (line is [_] or [_, (byte)' ' or (byte)'#', ..] || line.Contains((byte)'=')));

    /// <summary>Whether a line is a comment such as <c># sent_id = 12</c>.</summary>
    public static bool IsAssignment(ReadOnlySpan<byte> line) =>
        line is [(byte)'#', (byte)' ', >= (byte)'a' and <= (byte)'z', ..] && line.IndexOf(" = "u8) > 0;

    /// <summary>Splits a row that has empty cells at an end, or whose cells are lined up with several tabs.</summary>
    private static bool SplitLoosely(
        ReadOnlySpan<byte> text,
        scoped in Lines lines,
        Layout layout,
        Span<Slice> cells
    ) =>
        layout.Separator == '\t'
        && (
            Lines.Split(text, lines.Untrimmed, '\t', cells) == cells.Length
            || (
                !text.At(lines.Current).Contains((byte)' ')
                && Lines.Split(text, lines.Current, ' ', cells) == cells.Length
            )
        );

    private static BrokenRowException WrongWidth(TextBlock block, Slice line, int found)
    {
        var layout = block.Layout;
        string remedy =
            layout.Separator == '\t' ? "Give every row the same columns, with one tab between them."
            : found > layout.Columns ? "If words contain spaces, separate the columns with tabs."
            : "Give every row the same columns.";
        return block.Broken(
            line.Start,
            $"expected {layout.Columns} {(layout.Columns == 1 ? "column" : "columns")} and found {found} "
                + $"in {Quoting.Quote(block.Text.Span.At(line))}. {remedy}"
        );
    }
}
