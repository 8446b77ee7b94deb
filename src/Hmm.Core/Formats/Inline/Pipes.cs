using Hmm.Formats.Tables;

namespace Hmm.Formats.Inline;

/// <summary>Finds tokens whose parts stand between bars, as in spaCy's <c>.iob</c>.</summary>
internal sealed class PipesDetector : FormatDetector
{
    public override string Sign => "tokens such as word|TAG or word|POS|TAG";

    public override string Doubt => "The endings after | are read as parts of words";

    public override bool Claims(Sample sample)
    {
        string[] words = sample.Words();
        return !sample.IsTabbed
            && words.Length > 1
            && Sample.Count(words, word => word.AsSpan(..^1).LastIndexOf('|') > 0) > 0.9 * words.Length;
    }

    public override bool IsEvident(Sample sample)
    {
        string[] tags = Array.ConvertAll(sample.Words(), word => word[(word.LastIndexOf('|') + 1)..]);
        return 2 * Sample.Count(tags, FamiliarNames.IsTag) >= tags.Length
            || (tags.Length >= 12 && 2 * tags.Distinct().Count() <= tags.Length);
    }

    public override Layout Describe(Sample sample, Layout layout)
    {
        string[][] tokens = Array.ConvertAll(sample.Words(), word => word.Split('|'));
        int width = Math.Max(
            2,
            tokens.CountBy(parts => parts.Length).OrderByDescending(count => count.Value).FirstOrDefault().Key
        );
        return layout with
        {
            Separator = '|',
            Columns = width,
            WordColumn = sample.Find([], width, sample.Options.WordColumn, "`wordColumn`") ?? 0,
            NamedWords = sample.Options.WordColumn is not null,
            TagColumn = width - 1,
            SampleTags = [.. tokens.Select(parts => parts[^1]).Distinct().Take(20)],
        };
    }
}

/// <summary>
/// A sentence a line, as <c>Oslo|PROPN|B-LOC</c>. The parts are columns, and only the first may hold a bar.
/// </summary>
internal sealed class PipesReader : FormatReader
{
    public override string Explain(TextBlock block, Selection selection) =>
        $"pipes, {ColumnChoice.Explain(block, selection)}";

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        var columns = ColumnChoice.For(block, selection, batch);
        var parts = new Slice[block.Layout.Columns];
        batch.AddedColumn = columns.Written < 0 ? "" : null;
        for (var lines = new Lines(text); lines.MoveNext(); )
        {
            for (var rest = lines.Current; rest.Length > 0; )
            {
                var token = parts[0] = Lines.TakeWord(text, ref rest);
                for (int part = parts.Length - 1; part > 0; part--)
                {
                    int bar = SlashReader.Split(text.At(parts[0]), '|');
                    (parts[part], parts[0]) =
                        bar > 0
                            ? (Slice.Between(token.Start + bar + 1, parts[0].End), new Slice(token.Start, bar))
                            : throw block.Broken(
                                token.Start,
                                $"{Quoting.Quote(text.At(token))} does not have {parts.Length} parts between bars. "
                                    + "Give every token the same."
                            );
                }

                var tag = columns.Read < 0 ? default : text.Tag(parts[columns.Read], selection.Tags);
                batch.AddToken(
                    parts[columns.Word],
                    tag,
                    columns.Written < 0 ? new Slice(token.End, 0) : parts[columns.Written]
                );
                Array.ForEach(columns.Features, column => batch.AddFeature(parts[column]));
            }

            batch.EndSentence(lines.Next);
        }
    }
}

/// <summary>Writes <c>word|TAG</c>, or adds a part to tokens that have parts.</summary>
internal sealed class PipesWriter(Target target) : SlashWriter(target, '|')
{
    protected override void WriteTag(in SentenceView sentence, int position, ReadOnlySpan<byte> tag)
    {
        Output.Write(Batch.AddedColumn is null ? default : "|"u8);
        base.WriteTag(sentence, position, tag);
    }
}
