using System.Text;

namespace Hmm.Formats.Inline;

/// <summary>Writes spans in square brackets, a sentence a line.</summary>
internal sealed class BracketsWriter(Target target) : FormatWriter(target)
{
    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        WriteLine(sentence, annotation);
        Output.Write("\n"u8);
    }

    protected override void Rewrite(in SentenceView sentence, Annotation annotation)
    {
        var line = sentence.Tokens[0].Place;
        Output.Write(sentence.Text[sentence.Extent.Start..line.Start]);
        WriteLine(sentence, annotation);
        Output.Write(sentence.Text[line.End..sentence.Extent.End]);
    }

    private void WriteLine(in SentenceView sentence, Annotation annotation)
    {
        var tag = TagAt(sentence, annotation, 0);
        var previous = SpanTag.Outside;
        for (int i = 0; i < sentence.Length; i++)
        {
            var next = i + 1 < sentence.Length ? TagAt(sentence, annotation, i + 1) : SpanTag.Outside;
            Output.Write(i > 0 ? " "u8 : default);
            if (tag.Role != 'O' && !tag.Continues(previous))
            {
                byte[] type = Encoding.UTF8.GetBytes(tag.Type);
                Output.Write("["u8);
                Output.Write(
                    type.AsSpan().ContainsAny(BracketsReader.Escaped)
                        ? throw CannotHold(sentence, i, type)
                        : Checked(sentence, i, type, ' ')
                );
                Output.Write(" "u8);
            }

            var word = Checked(sentence, i, sentence.Word(i), ' ');
            for (int at; (at = word.IndexOfAny(BracketsReader.Escaped)) >= 0; word = word[(at + 1)..])
            {
                Output.Write(word[..at]);
                Output.Write([(byte)'\\', word[at]]);
            }

            Output.Write(word);
            Output.Write(tag.Role != 'O' && !next.Continues(tag) ? "]"u8 : default);
            (previous, tag) = (tag, next);
        }
    }

    private static SpanTag TagAt(in SentenceView sentence, Annotation annotation, int position) =>
        SpanTag.Parse(Encoding.UTF8.GetString(annotation.Tag(position)))
        ?? throw sentence.Error(
            position,
            $"brackets hold spans, and {Quoting.Quote(annotation.Tag(position))} "
                + "is not a tag such as B-PER or O. Choose another `to`."
        );
}
