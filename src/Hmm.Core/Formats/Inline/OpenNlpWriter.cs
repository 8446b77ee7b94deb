using System.Text;

namespace Hmm.Formats.Inline;

/// <summary>Writes names between OpenNLP's marks, a sentence a line.</summary>
internal sealed class OpenNlpWriter(Target target) : BracketsWriter(target)
{
    protected override ReadOnlySpan<byte> Closing => " <END>"u8;

    protected override void WriteOpening(in SentenceView sentence, int position, string type)
    {
        Output.Write("<START:"u8);
        Output.Write(Checked(sentence, position, Encoding.UTF8.GetBytes(type), ' '));
        Output.Write("> "u8);
    }

    protected override void WriteWord(in SentenceView sentence, int position, ReadOnlySpan<byte> word) =>
        Output.Write(OpenNlpReader.IsMark(word) ? throw CannotHold(sentence, position, word) : word);
}
