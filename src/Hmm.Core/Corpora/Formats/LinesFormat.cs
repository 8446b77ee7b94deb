using System.Buffers;
using Hmm.Tagging;

namespace Hmm.Corpora.Formats;

/// <summary>Untagged: a sentence a line, tokens between spaces.</summary>
internal sealed class LinesFormat : CorpusFormat
{
    public override string Name => "lines";

    public override CorpusFormat Tagged => Named("slash");

    public static void RefuseFeatures(TextBlock block, Selection selection)
    {
        if (selection.Features.Count > 0)
        {
            throw block.Error(0, $"the model reads further columns, which {block.Layout.Format} lacks. Use columns or jsonl.");
        }
    }

    public override bool Claims(string[] lines) => true;

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        RefuseFeatures(block, selection);
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            if (selection.Tags == TagUse.Required && lines.Current.Length > 0)
            {
                throw block.Error(lines.Current.Start, "this reads as untagged lines. If it has tags, name its --format.");
            }

            for (var rest = lines.Current; rest.Length > 0;)
            {
                batch.AddToken(Lines.TakeCell(text, ref rest, ' '), default, default);
            }

            batch.EndSentence(lines.Next);
        }
    }

    public override void Write(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        for (int i = 0; i < sentence.Length; i++)
        {
            output.Write(Checked(sentence, i, sentence.Word(i), Lines.Blanks));
            output.Write(i + 1 < sentence.Length ? " "u8 : "\n"u8);
        }
    }
}
