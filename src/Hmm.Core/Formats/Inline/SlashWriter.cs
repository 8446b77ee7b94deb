namespace Hmm.Formats.Inline;

/// <summary>Writes <c>word/TAG</c>, a sentence a line.</summary>
internal class SlashWriter(Target target, char separator = '/') : FormatWriter(target)
{
    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        for (int i = 0; i < sentence.Length; i++)
        {
            Output.Write(Checked(sentence, i, sentence.Word(i), ' '));
            Output.Write([(byte)separator]);
            Output.Write(CheckedTag(sentence, i, annotation.Tag(i), separator));
            Output.Write(i + 1 < sentence.Length ? " "u8 : "\n"u8);
        }
    }

    protected override void WriteTag(in SentenceView sentence, int position, ReadOnlySpan<byte> tag) =>
        Output.Write(CheckedTag(sentence, position, tag, Layout.Separator));

    private ReadOnlySpan<byte> CheckedTag(
        in SentenceView sentence,
        int position,
        ReadOnlySpan<byte> tag,
        char separator
    ) =>
        SlashReader.Split(tag, separator) >= 0
            ? throw CannotHold(sentence, position, tag)
            : Checked(sentence, position, tag, ' ');
}
