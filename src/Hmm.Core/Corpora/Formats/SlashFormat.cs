using System.Buffers;
using Hmm.Tagging;
using Hmm.Text;

namespace Hmm.Corpora.Formats;

/// <summary>A sentence a line, as <c>the/DT dog/NN</c> or <c>the_DT dog_NN</c>.</summary>
internal sealed class SlashFormat : CorpusFormat
{
    public override string Name => "slash";

    public override bool Claims(string[] lines) => Math.Max(Share(lines, '/'), Share(lines, '_')) > 0.75;

    public override Layout Describe(string[] lines) =>
        new(Name) { Separator = Share(lines, '_') > Share(lines, '/') ? '_' : '/' };

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        char separator = block.Layout.Separator;
        LinesFormat.RefuseFeatures(block, selection);
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            for (var rest = lines.Current; rest.Length > 0;)
            {
                var token = Lines.TakeCell(text, ref rest, ' ');

                // The last separator but a final one, so that a word may hold any and a tag may be one.
                int split = text.At(token)[..^1].LastIndexOf((byte)separator);
                if (split <= 0)
                {
                    throw block.Error(
                        token.Start, $"{Quoting.Quote(text.At(token))} has no tag. Write it as word{separator}TAG.");
                }

                var tag = Slice.Between(token.Start + split + 1, token.End);
                batch.AddToken(new Slice(token.Start, split), text.Tag(tag, selection.Tags), tag);
            }

            batch.EndSentence(lines.Next);
        }
    }

    public override void Write(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        for (int i = 0; i < sentence.Length; i++)
        {
            output.Write(Checked(sentence, i, sentence.Word(i), Lines.Blanks));
            output.Write("/"u8);
            output.Write(Checked(sentence, i, annotation.Tag(i), Lines.Blanks));
            output.Write(i + 1 < sentence.Length ? " "u8 : "\n"u8);
        }
    }

    /// <summary>The share of the tokens that have the separator inside them.</summary>
    private static double Share(string[] lines, char separator)
    {
        string[] tokens = [.. lines.Take(200).SelectMany(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))];
        return tokens.Count(token => token.AsSpan(..^1).LastIndexOf(separator) > 0) / Math.Max(1.0, tokens.Length);
    }
}
