namespace Hmm.Formats.Inline;

/// <summary>A sentence a line, as <c>the/DT dog/NN</c> or <c>the_DT dog_NN</c>.</summary>
internal sealed class SlashReader : FormatReader
{
    public override string Explain(TextBlock block, Selection selection) =>
        $"slash, as word{block.Layout.Separator}TAG";

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        char separator = block.Layout.Separator;
        RefuseFeatures(block, selection);
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            for (var rest = lines.Current; rest.Length > 0;)
            {
                var token = Lines.TakeWord(text, ref rest);
                int split = Split(text.At(token), separator);
                if (split <= 0)
                {
                    throw block.Broken(
                        token.Start,
                        $"{Quoting.Quote(text.At(token))} has no tag. "
                            + $"Write it as word{separator}TAG, or name the `format`."
                    );
                }

                var tag = Slice.Between(token.Start + split + 1, token.End);
                batch.AddToken(new Slice(token.Start, split), text.Tag(tag, selection.Tags), tag);
            }

            batch.EndSentence(lines.Next);
        }
    }

    /// <summary>The last separator but a final one, so that a word may hold any and a tag may be one; or -1.</summary>
    public static int Split(ReadOnlySpan<byte> token, char separator)
    {
        int split = token.Length - 2;
        while (split >= 0 && token[split] != separator)
        {
            split--;
        }

        return split;
    }
}
