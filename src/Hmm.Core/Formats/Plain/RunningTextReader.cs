namespace Hmm.Formats.Plain;

/// <summary>Untagged running text, which is split into sentences and tokens.</summary>
internal sealed class RunningTextReader : FormatReader
{
    public override string Explain(TextBlock block, Selection selection) =>
        block.Layout.Wrapped ? "text, hard-wrapped" : "text";

    public override Layout Following(TextBlock block) =>
        block.Layout with { Offset = block.Layout.Offset + Characters.Count(block.Text.Span) };

    public override int WholeSentences(TextBlock block)
    {
        var text = block.Text.Span;
        int end = block.Layout.Wrapped ? Lines.UpToLastBlank(text) : text.LastIndexOf((byte)'\n') + 1;
        return end > 0 ? end : SentenceEnds.LastCertain(text);
    }

    public override int FirstSentence(TextBlock block) =>
        block.Layout.Wrapped ? CorpusFormat.Named("columns").Reader.FirstSentence(block) : base.FirstSentence(block);

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        RefuseFeatures(block, selection);
        RefuseTags(block, selection);
        var text = block.Text.Span;
        var tokeniser = new Tokeniser(WordConventions.Of(selection.Words));
        var (start, counted, offset) = (0, 0, block.Layout.Offset);
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            if (block.Layout.Wrapped && lines.Current.Length > 0 && lines.Next < text.Length)
            {
                continue;
            }

            var paragraph = text[..lines.Next];
            var ends = default(SentenceEnds);
            for (int at = start; tokeniser.Next(paragraph, ref at) is { Length: > 0 } word;)
            {
                if (ends.Before(paragraph, word))
                {
                    EndSentence(word.Start);
                }

                if (batch.IsBetweenSentences)
                {
                    offset += Characters.Count(text[counted..word.Start]);
                    counted = word.Start;
                }

                batch.AddToken(word, default, default);
            }

            EndSentence(start = lines.Next);
        }

        void EndSentence(int end)
        {
            if (!batch.IsBetweenSentences)
            {
                batch.Offsets.Add(offset);
                batch.EndSentence(end);
            }
        }
    }
}
