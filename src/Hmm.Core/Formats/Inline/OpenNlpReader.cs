namespace Hmm.Formats.Inline;

/// <summary>A sentence a line, as <c>&lt;START:PER&gt; Jane Doe &lt;END&gt; flew</c>. It reads as BIO tags.</summary>
internal sealed class OpenNlpReader : FormatReader
{
    public static bool IsMark(ReadOnlySpan<byte> word) => word.SequenceEqual("<END>"u8) || Opens(word);

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        RefuseFeatures(block, selection);
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            ReadOnlySpan<byte> type = default;
            bool sound = true,
                first = false;
            for (var rest = lines.Current; rest.Length > 0;)
            {
                var word = Lines.TakeWord(text, ref rest);
                var bytes = text.At(word);
                if (IsMark(bytes))
                {
                    sound &= Opens(bytes) ? type.IsEmpty : !type.IsEmpty && !first;
                    type =
                        !Opens(bytes) ? default
                        : bytes.Length > "<START:>".Length ? bytes["<START:".Length..^1]
                        : "default"u8;
                    first = true;
                    continue;
                }

                var tag =
                    selection.Tags == TagUse.Ignored ? default
                    : type.IsEmpty ? batch.Keep("O"u8)
                    : batch.Keep(first ? "B-"u8 : "I-"u8, type);
                batch.AddToken(word, tag, lines.Current);
                first = false;
            }

            if (!sound || !type.IsEmpty)
            {
                throw block.Broken(
                    lines.Current.Start,
                    $"a name is empty, not closed or inside another in {Quoting.Quote(text.At(lines.Current))}. "
                        + "Write each as <START:TYPE> some words <END>, with the spaces."
                );
            }

            batch.EndSentence(lines.Next);
        }
    }

    private static bool Opens(ReadOnlySpan<byte> word) =>
        word.StartsWith("<START"u8) && word[6..] is [(byte)'>'] or [(byte)':', .., (byte)'>'];
}
