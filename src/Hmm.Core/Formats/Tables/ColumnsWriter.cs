using System.Text;

namespace Hmm.Formats.Tables;

/// <summary>Writes a token a line, with a blank line between sentences.</summary>
internal sealed class ColumnsWriter(Target target) : FormatWriter(target)
{
    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        for (int i = 0; i < sentence.Length; i++)
        {
            var word = sentence.Word(i);
            Output.Write(
                ColumnsReader.IsDocumentStart(word) || ColumnsReader.IsAssignment(word)
                    ? throw CannotHold(sentence, i, word)
                    : Checked(sentence, i, word, '\t')
            );
            for (int f = 0; f < Batch.FeatureColumns; f++)
            {
                Output.Write("\t"u8);
                Output.Write(
                    sentence.Feature(i, f) is { IsEmpty: false } value ? Checked(sentence, i, value, '\t') : default
                );
            }

            Output.Write("\t"u8);
            Output.Write(Checked(sentence, i, annotation.Tag(i), '\t'));
            Output.Write("\n"u8);
        }

        Output.Write("\n"u8);
    }

    protected override void WriteAddedName(string name) =>
        Output.Write(Encoding.UTF8.GetBytes($" {name.Replace(' ', '_')}"));

    protected override void WriteTag(in SentenceView sentence, int position, ReadOnlySpan<byte> tag)
    {
        char separator = Layout is { Separator: ' ', Columns: > 1 } ? ' ' : '\t';
        if (Batch.AddedColumn is not null)
        {
            Output.Write(separator == ' ' ? " "u8 : "\t"u8);
        }

        Output.Write(Checked(sentence, position, tag, separator));
    }
}
