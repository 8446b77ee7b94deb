using System.Buffers;
using Hmm.Data;
using Hmm.Formats;
using Hmm.Primitives;

namespace Hmm.ClusterTests.Extension;

/// <summary>A toy format, of which the library knows nothing: a sentence a line, as <c>TAG&lt;-word</c>.</summary>
internal static class ArrowFormat
{
    public static CorpusFormat Entry { get; } = new("arrows", new Detector(), new Reader(), to => new Writer(to));

    private sealed class Detector : FormatDetector
    {
        public override bool Claims(Sample sample) =>
            sample.Words() is [_, ..] words && words.All(word => word.Contains("<-"));
    }

    private sealed class Reader : FormatReader
    {
        public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
        {
            var text = block.Text.Span;
            for (var lines = new Lines(text); lines.MoveNext();)
            {
                for (var rest = lines.Current; rest.Length > 0;)
                {
                    var token = Lines.TakeWord(text, ref rest);
                    var tag = text.At(token).IndexOf("<-"u8) is > 0 and int length
                        ? new Slice(token.Start, length)
                        : throw block.Broken(token.Start, "a token has no arrow. Write it as TAG<-word.");
                    batch.AddToken(Slice.Between(tag.End + 2, token.End), text.Tag(tag, selection.Tags), tag);
                }

                batch.EndSentence(lines.Next);
            }
        }
    }

    private sealed class Writer(Target target) : FormatWriter(target)
    {
        protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
        {
            for (int i = 0; i < sentence.Length; i++)
            {
                Output.Write(annotation.Tag(i));
                Output.Write("<-"u8);
                Output.Write(Checked(sentence, i, sentence.Word(i), ' '));
                Output.Write(i + 1 < sentence.Length ? " "u8 : "\n"u8);
            }
        }
    }
}
