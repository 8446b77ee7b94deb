using System.Text;
using static Hmm.Formats.Conllu.ConlluFields;

namespace Hmm.Formats.Conllu;

/// <summary>Writes tags into one field of CoNLL-U, or into UPOS and FEATS together.</summary>
internal sealed class ConlluWriter(Target target) : FormatWriter(target)
{
    private readonly SpacedText text = new();
    private (int Offset, long Line) counted;
    private (long Line, int Before) row;

    protected override bool WritesEachTagAlike => Batch.Field != Joined && !IsMisc(Batch.Field);

    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        var (field, name) = FieldOf(new Selection(TagUse.Ignored) { Field = annotation.Field });
        text.Of(sentence);
        Write($"# sent_id = {IdOf(sentence)}\n# text = ");
        Output.Write(Spelling.Compose(text.Bytes));
        Output.Write("\n"u8);
        for (int i = 0, rangeEnd = 0; i < sentence.Length; i++)
        {
            rangeEnd = i < rangeEnd ? rangeEnd : WriteRange(sentence, i);
            var tag = annotation.Tag(i);
            var feats = name == Joined ? TakeFeats(ref tag) : "_"u8;
            var misc = i >= rangeEnd ? Spacing(i) : "_"u8;
            misc = field == Misc ? MiscField.With(misc, name, tag) : misc;
            Write($"{i + 1}");
            for (int f = Form; f < Fields; f++)
            {
                Output.Write("\t"u8);
                var cell =
                    f == Form ? sentence.Word(i)
                    : f == Misc ? misc
                    : f == field ? tag
                    : f == Feats ? feats
                    : "_"u8;
                Output.Write(Spelling.Compose(Checked(sentence, i, cell, '\t')));
            }

            Output.Write("\n"u8);
        }

        Output.Write("\n"u8);
    }

    protected override void WriteTag(in SentenceView sentence, int position, ReadOnlySpan<byte> tag)
    {
        char separator = Layout.Separator;
        var place = sentence.Text.At(sentence.Tokens[position].Place);
        tag = Checked(sentence, position, tag, separator);
        if (Batch.Field != Joined)
        {
            Output.Write(IsMisc(Batch.Field) ? MiscField.With(place, Batch.Field!, tag) : tag);
            return;
        }

        // The place runs from UPOS to FEATS, and XPOS between them stays.
        var between = separator == '\t' ? "\t"u8 : " \t"u8;
        var feats = TakeFeats(ref tag);
        Output.Write(tag);
        Output.Write(place[place.IndexOfAny(between)..(place.LastIndexOfAny(between) + 1)]);
        Output.Write(feats);
    }

    private static ReadOnlySpan<byte> TakeFeats(scoped ref ReadOnlySpan<byte> tag)
    {
        int bar = tag.IndexOf((byte)'|');
        var feats = bar < 0 ? "_"u8 : tag[(bar + 1)..];
        tag = bar < 0 ? tag : tag[..bar];
        return feats;
    }

    private void Write(FormattableString line) =>
        Output.Write(Encoding.UTF8.GetBytes(FormattableString.Invariant(line)));

    private ReadOnlySpan<byte> Spacing(int position) => text.Touches(position) ? "SpaceAfter=No"u8 : "_"u8;

    /// <summary>Writes the row of a word that was split into several, such as don't, if one starts here.</summary>
    /// <returns>The position after it, or 0.</returns>
    private int WriteRange(in SentenceView sentence, int first)
    {
        int last = first;
        while (text.Touches(last) && IsClitic(sentence.Word(last), sentence.Word(last + 1)))
        {
            last++;
        }

        if (last > first)
        {
            Write($"{first + 1}-{last + 1}\t");
            Output.Write(Spelling.Compose(text.Bytes[text.Words[first].Start..text.Words[last].End]));
            Output.Write([.. "\t_\t_\t_\t_\t_\t_\t_\t"u8, .. Spacing(last), (byte)'\n']);
        }

        return last > first ? last + 1 : 0;

        static bool IsClitic(ReadOnlySpan<byte> stem, ReadOnlySpan<byte> next) =>
            Rune.IsLetter(Characters.Before(stem, stem.Length)) && Rune.IsLetter(Characters.Before(next, next.Length));
    }

    /// <summary>
    /// Where the sentence stands: its file, its line, and its place in a line that has several. Workers can tell that
    /// without counting the sentences before.
    /// </summary>
    private string IdOf(in SentenceView sentence)
    {
        if (Batch.Block is not { } block)
        {
            return $"{++row.Line}";
        }

        int offset = sentence.OffsetOf(0);
        counted = (offset, counted.Line + block.Text.Span[counted.Offset..offset].Count((byte)'\n'));
        row = (counted.Line + block.FirstLine, row.Line == counted.Line + block.FirstLine ? row.Before + 1 : 0);
        string place = sentence.Offset is { } character ? $"-{character}" : row.Before > 0 ? $"-{row.Before + 1}" : "";
        return $"{(Layout.File > 0 ? $"f{Layout.File + 1}-" : "")}{row.Line}{place}";
    }
}
