namespace Hmm.Formats.Plain;

/// <summary>Untagged: a sentence a line, tokens between spaces.</summary>
internal sealed class LinesReader : FormatReader
{
    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        RefuseFeatures(block, selection);
        RefuseTags(block, selection);
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            for (var rest = lines.Current; rest.Length > 0;)
            {
                batch.AddToken(Lines.TakeWord(text, ref rest), default, default);
            }

            batch.EndSentence(lines.Next);
        }
    }
}
