using System.Text;

namespace Hmm.Formats.Tables;

/// <summary>A token a line, and a blank line between sentences.</summary>
internal sealed class ColumnsReader : FormatReader
{
    public override bool HasRows => true;

    public override string Explain(TextBlock block, Selection selection) =>
        $"columns, {ColumnChoice.Explain(block, selection)}";

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        var layout = block.Layout;
        var (word, read, written) = ColumnChoice.For(block, selection);
        batch.AddedColumn = written < 0 ? CsvHeader.NewName(layout, selection) : null;
        byte[][] header = [.. layout.Names.Select(Encoding.UTF8.GetBytes)];
        var cells = new Slice[layout.Columns];
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            var line = lines.Current;
            if (line.Length == 0 || IsDocumentStart(text.At(line)))
            {
                batch.EndSentence(lines.Next);
                continue;
            }

            int found = Lines.Split(text, line, layout.Separator, cells);
            if (text[line.Start] == '#' && IsComment(text.At(line), found == cells.Length, batch.IsBetweenSentences))
            {
                continue;
            }

            if (found != cells.Length && !SplitLoosely(text, lines, layout, cells))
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

            var tag = read < 0 ? default : text.Tag(cells[read], selection.Tags);
            batch.AddToken(cells[word], tag, written < 0 ? new Slice(cells[^1].End, 0) : cells[written]);
            for (int f = 0; f < batch.FeatureColumns; f++)
            {
                batch.AddFeature(cells[selection.Features[f] - 1]);
            }
        }

        batch.EndSentence(text.Length);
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
