namespace Hmm.Formats.Plain;

/// <summary>Writes the words alone, a sentence a line.</summary>
internal sealed class LinesWriter(Target target) : FormatWriter(target)
{
    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        for (int i = 0; i < sentence.Length; i++)
        {
            Output.Write(Checked(sentence, i, sentence.Word(i), ' '));
            Output.Write(i + 1 < sentence.Length ? " "u8 : "\n"u8);
        }
    }
}
