using System.Text;

namespace Hmm.Formats.Inline;

/// <summary>Writes spans in square brackets, a sentence a line.</summary>
internal class BracketsWriter(Target target) : FormatWriter(target)
{
    protected virtual ReadOnlySpan<byte> Closing => "]"u8;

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

    protected virtual void WriteOpening(in SentenceView sentence, int position, string type)
    {
        byte[] name = Encoding.UTF8.GetBytes(type);
        Output.Write("["u8);
        Output.Write(
            name.AsSpan().ContainsAny(BracketsReader.Escaped)
                ? throw CannotHold(sentence, position, name)
                : Checked(sentence, position, name, ' ')
        );
        Output.Write(" "u8);
    }

    protected virtual void WriteWord(in SentenceView sentence, int position, ReadOnlySpan<byte> word)
    {
        for (int at; (at = word.IndexOfAny(BracketsReader.Escaped)) >= 0; word = word[(at + 1)..])
        {
            Output.Write(word[..at]);
            Output.Write([(byte)'\\', word[at]]);
        }

        Output.Write(word);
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
                WriteOpening(sentence, i, tag.Type);
            }

            WriteWord(sentence, i, Checked(sentence, i, sentence.Word(i), ' '));
            Output.Write(tag.Role != 'O' && !next.Continues(tag) ? Closing : default);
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
