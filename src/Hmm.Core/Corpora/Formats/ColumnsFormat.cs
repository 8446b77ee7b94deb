using System.Buffers;
using System.Globalization;
using Hmm.Tagging;
using Hmm.Text;

namespace Hmm.Corpora.Formats;

/// <summary>A token a line, and a blank line between sentences.</summary>
internal sealed class ColumnsFormat : CorpusFormat
{
    public override string Name => "columns";

    public override bool Claims(string[] lines)
    {
        string[] rows = Rows(lines);
        char separator = SeparatorOf(rows);
        var widths = rows.CountBy(row => Cells(row, separator).Length).MaxBy(width => width.Value);
        bool regular = widths.Value >= 0.75 * rows.Length;
        return separator == '\t' || (regular && (widths.Key == 1 || (rows.Length > 1 && lines.Contains(""))));
    }

    public override Layout Describe(string[] lines)
    {
        string[] rows = Rows(lines);
        char separator = SeparatorOf(rows);
        string[][] cells = [.. rows.Select(row => Cells(row, separator))];
        int columns = cells.Length == 0 ? 1 : cells.CountBy(row => row.Length).MaxBy(width => width.Value).Key;
        return new Layout(Name)
        {
            Separator = separator,
            Columns = columns,
            TagColumn = columns > 1 ? columns - 1 : -1,
            SampleTags = columns > 1 ? [.. cells.Select(row => row[^1]).Distinct().Take(20)] : [],
        };
    }

    public override int WholeSentences(ReadOnlySpan<byte> text) => Lines.UpToLastBlank(text);

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        var layout = block.Layout;
        var (read, written) = TagColumns(block, selection);
        var cells = new Slice[layout.Columns];
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            var line = lines.Current;
            if (line.Length == 0)
            {
                batch.EndSentence(lines.Next);
                continue;
            }

            int found = Lines.Split(text, line, layout.Separator, cells);
            if (found != layout.Columns)
            {
                throw block.Error(
                    line.Start,
                    $"expected {layout.Columns} columns and found {found} in {Quoting.Quote(text.At(line))}. " +
                    "If words contain spaces, separate the columns with tabs.");
            }

            var tag = read < 0 ? default : text.Tag(cells[read], selection.Tags);
            batch.AddToken(cells[layout.WordColumn], tag, written < 0 ? new Slice(line.End, 0) : cells[written]);
            for (int f = 0; f < batch.FeatureColumns; f++)
            {
                batch.AddFeature(selection.Features[f] <= cells.Length
                    ? cells[selection.Features[f] - 1]
                    : throw block.Error(line.Start, $"there is no column {selection.Features[f]}. Check --features."));
            }
        }

        batch.EndSentence(text.Length);
    }

    public override void Write(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        for (int i = 0; i < sentence.Length; i++)
        {
            output.Write(Checked(sentence, i, sentence.Word(i), Lines.TabsAndBreaks));
            output.Write("\t"u8);
            output.Write(Checked(sentence, i, annotation.Tag(i), Lines.TabsAndBreaks));
            output.Write("\n"u8);
        }

        output.Write("\n"u8);
    }

    protected override void WriteTag(
        in SentenceView sentence, int position, ReadOnlySpan<byte> tag, ArrayBufferWriter<byte> output)
    {
        if (sentence.Tokens[position].Place.Length == 0)
        {
            output.Write(sentence.Batch.Block!.Layout is { Separator: ' ', Columns: > 1 } ? " "u8 : "\t"u8);
        }

        output.Write(tag);
    }

    private static string[] Rows(string[] lines) => [.. lines.Where(line => line.Length > 0)];

    private static char SeparatorOf(string[] rows) => 2 * rows.Count(row => row.Contains('\t')) > rows.Length ? '\t' : ' ';

    private static string[] Cells(string row, char separator) =>
        separator == '\t' ? row.Split('\t') : row.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The column that tags are read from, and the one that they replace; -1 for none.</summary>
    private static (int Read, int Written) TagColumns(TextBlock block, Selection selection)
    {
        var layout = block.Layout;
        if (selection.Column is { } name)
        {
            return int.TryParse(name, CultureInfo.InvariantCulture, out int number) && number > 0 && number <= layout.Columns
                ? (number - 1, number - 1)
                : throw block.Error(0, $"there is no column {Quoting.Quote(name)}. Give a number up to {layout.Columns}.");
        }

        if (layout.TagColumn < 0 && selection.Tags == TagUse.Required)
        {
            throw block.Error(0, "there are words but no tags. Add a column of tags, or name the --format.");
        }

        bool own = selection.Writing is { } tags
            && !selection.Features.Contains(layout.TagColumn + 1)
            && 2 * layout.SampleTags.Count(tag => tag == "_" || tags.Find(tag) >= 0) > layout.SampleTags.Count;
        return (layout.TagColumn, own ? layout.TagColumn : -1);
    }
}
