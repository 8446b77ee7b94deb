using System.Text;

namespace Hmm.Formats.Tables;

/// <summary>Writes CSV, in which no cell that it adds can run as a formula.</summary>
internal sealed class CsvTableWriter(Target target) : FormatWriter(target)
{
    protected override ReadOnlySpan<byte> Header => "word,tag\n"u8;

    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        for (int i = 0; i < sentence.Length; i++)
        {
            var word = Checked(sentence, i, sentence.Word(i), '\t');
            bool likeHeader = word.SequenceEqual("word"u8) && annotation.Tag(i).SequenceEqual("tag"u8);
            WriteCell(likeHeader ? throw CannotHold(sentence, i, word) : word, quoting: true);
            Output.Write(","u8);
            WriteCell(Checked(sentence, i, annotation.Tag(i), '\t'), quoting: true);
            Output.Write("\n"u8);
        }

        Output.Write(",\n"u8);
    }

    protected override void WriteAddedName(string name)
    {
        Output.Write([(byte)Layout.Separator]);
        WriteCell(Encoding.UTF8.GetBytes(name), !Layout.Unquoted);
    }

    protected override void WriteTag(in SentenceView sentence, int position, ReadOnlySpan<byte> tag)
    {
        if (Batch.AddedColumn is not null)
        {
            Output.Write([(byte)Layout.Separator]);
        }

        WriteCell(Checked(sentence, position, tag, '\t'), !Layout.Unquoted);
    }

    private void WriteCell(ReadOnlySpan<byte> value, bool quoting) =>
        CsvCells.Write(Output, value, quoting, guarded: true);
}
