using System.Globalization;
using static Hmm.Formats.Conllu.ConlluFields;

namespace Hmm.Formats.Conllu;

/// <summary>Writes tags into one field of CoNLL-U, or into UPOS and FEATS together.</summary>
internal sealed class ConlluWriter(Target target) : FormatWriter(target)
{
    protected override bool WritesEachTagAlike => Batch.Field != Joined;

    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        var (field, name) = FieldOf(new Selection(TagUse.Ignored) { Field = annotation.Field });
        for (int i = 0; i < sentence.Length; i++)
        {
            (i + 1).TryFormat(Output.GetSpan(10), out int digits, default, CultureInfo.InvariantCulture);
            Output.Advance(digits);
            var tag = annotation.Tag(i);
            var feats = name == Joined ? TakeFeats(ref tag) : "_"u8;
            for (int f = Form; f < Fields; f++)
            {
                Output.Write("\t"u8);
                var cell = f == Form ? sentence.Word(i) : f == field ? tag : f == Feats ? feats : "_"u8;
                Output.Write(Checked(sentence, i, cell, '\t'));
            }

            Output.Write("\n"u8);
        }

        Output.Write("\n"u8);
    }

    protected override void WriteTag(in SentenceView sentence, int position, ReadOnlySpan<byte> tag)
    {
        char separator = Layout.Separator;
        tag = Checked(sentence, position, tag, separator);
        if (Batch.Field != Joined)
        {
            Output.Write(tag);
            return;
        }

        // The place runs from UPOS to FEATS, and XPOS between them stays.
        var place = sentence.Text.At(sentence.Tokens[position].Place);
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
}
