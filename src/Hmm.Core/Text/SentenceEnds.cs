using System.Globalization;
using System.Text;

namespace Hmm.Text;

/// <summary>Follows the tokens of a paragraph, and tells where one sentence ends and the next begins.</summary>
internal struct SentenceEnds
{
    private int ending; // where the latest final punctuation ends, with its closing marks; 0 if a word followed
    private bool wide; // whether that punctuation needs no space after it

    /// <summary>The start of the last sentence that begins there under every model and at any cut, or 0.</summary>
    /// <remarks>
    /// That is at a capital, after a space, a stop and a lower-case word too long to be an abbreviation.
    /// </remarks>
    public static int LastCertain(ReadOnlySpan<byte> text)
    {
        for (int stop = text.Length; (stop = text[..stop].LastIndexOf((byte)'.')) > 0;)
        {
            int before = text[..stop].LastIndexOfAnyExceptInRange((byte)'a', (byte)'z');
            if (
                text[stop..] is [_, (byte)' ' or (byte)'\n', >= (byte)'A' and <= (byte)'Z', ..]
                && before >= 0
                && text[before] == ' '
                && stop - before - 1 > Abbreviations.Longest
            )
            {
                return stop + 2;
            }
        }

        return 0;
    }

    /// <summary>
    /// Whether a sentence ends before this token, which is the one after the last that was asked about.
    /// </summary>
    public bool Before(ReadOnlySpan<byte> text, Slice token)
    {
        var first = Characters.At(text, token.Start);
        bool closes =
            Typography.Sign(first) is '"' or '\'' or ')' or ']'
            || (!first.IsAscii && Rune.GetUnicodeCategory(first) == UnicodeCategory.ClosePunctuation);

        // Where no space parts sentences, the next may open with a quotation mark.
        closes &= !(wide && first.Value is '「' or '『' or '“');
        if (ending > 0 && ending == token.Start && closes)
        {
            ending = token.End;
            return false;
        }

        bool final = SentenceTerminals.Has(first) && !Rune.IsDigit(Characters.At(text, token.End - 1));
        bool ends =
            ending > 0
            && !final
            && (wide || (token.Start > ending && !Rune.IsLower(first) && first.Value is not (',' or ';' or ':')));
        (ending, wide) = (final ? token.End : 0, final && SentenceTerminals.IsCertain(first));
        return ends;
    }
}
