using Hmm.Formats.Tables;

namespace Hmm.Formats.Inline;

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
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            for (var rest = lines.Current; rest.Length > 0;)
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
