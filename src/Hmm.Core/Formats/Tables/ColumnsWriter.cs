using System.Text;

namespace Hmm.Formats.Tables;

/// <summary>Writes a token a line, with a blank line between sentences.</summary>
internal class ColumnsWriter(Target target) : FormatWriter(target)
{
    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        WriteRows(sentence, annotation);
        Output.Write("\n"u8);
    }

    /// <summary>Rows that are no words, such as CoNLL-U's ranges, get an empty cell in an added column.</summary>
    protected override void Rewrite(in SentenceView sentence, Annotation annotation)
    {
        if (Batch.AddedColumn is null || Layout.Format is not ("conllup" or "webanno"))
        {
            base.Rewrite(sentence, annotation);
            return;
        }

        var (position, copied) = (0, sentence.Extent.Start);
        for (var lines = new Lines(sentence.Text.At(sentence.Extent)); lines.MoveNext();)
        {
            int end = sentence.Extent.Start + lines.Current.End;
            bool word = position < sentence.Length && sentence.Tokens[position].Place.Start == end;
            if (word || (lines.Current.Length > 0 && sentence.Text[end - lines.Current.Length] != '#'))
            {
                Copy(Slice.Between(copied, copied = end));
                WriteTag(sentence, word ? position : 0, word ? annotation.Tag(position++) : "_"u8);
            }
        }

        Copy(Slice.Between(copied, sentence.Extent.End));
    }

    /// <summary>A word as the format spells it.</summary>
    protected virtual ReadOnlySpan<byte> Escape(ReadOnlySpan<byte> word) => word;

    protected void WriteRows(in SentenceView sentence, Annotation annotation)
    {
        for (int i = 0; i < sentence.Length; i++)
        {
            var word = Escape(sentence.Word(i));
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
