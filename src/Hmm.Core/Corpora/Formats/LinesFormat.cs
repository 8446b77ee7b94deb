using System.Buffers;
using Hmm.Tagging;

namespace Hmm.Corpora.Formats;

/// <summary>Untagged: a sentence a line, tokens between spaces.</summary>
internal sealed class LinesFormat : CorpusFormat
{
    public override string Name => "lines";

    public override CorpusFormat Tagged => Named("slash");

    public override bool Claims(Sample sample) => true;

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

    public override void Write(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        for (int i = 0; i < sentence.Length; i++)
        {
            output.Write(Checked(sentence, i, sentence.Word(i), ' '));
            output.Write(i + 1 < sentence.Length ? " "u8 : "\n"u8);
        }
    }
}
