using System.Text;
using static Hmm.Text.Characters;

namespace Hmm.Text;

/// <summary>Splits running text into tokens, with clitics and hyphens as a model's training data has them.</summary>
/// <remarks>Tokens are stretches of the text: nothing is respelt, and only spaces are left out.</remarks>
internal sealed class Tokeniser(WordConventions conventions)
{
    /// <summary>
    /// How far to look ahead for what a token is, which keeps the time linear in text with no spaces.
    /// </summary>
    private const int Reach = 256;

    private int cliticEnd; // where the clitic ends that was split off the latest word

    /// <summary>Takes the first token from <paramref name="at"/> on.</summary>
    /// <returns>The token; empty at the end of the text.</returns>
    public Slice Next(ReadOnlySpan<byte> text, ref int at)
    {
        int start = SkipSpaces(text, at);
        at =
            start >= text.Length ? start
            : cliticEnd > start ? cliticEnd
            : PlainWord(text, start)
                ?? Address(text, start)
                ?? Emoticon(text, start)
                ?? PennBracket(text, start)
                ?? (StartsWord(text, start) ? Word(text, start) : Symbols(text, start));
        return Slice.Between(start, at);
    }

    /// <summary>Most words are ASCII letters before a space or a comma, which no other rule applies to.</summary>
    private static int? PlainWord(ReadOnlySpan<byte> text, int start)
    {
        int end = start;
        while (end < text.Length && char.IsAsciiLetter((char)text[end]))
        {
            end++;
        }

        return end > start && end < text.Length && text[end] is (byte)' ' or (byte)',' ? end : null;
    }

    private static int? PennBracket(ReadOnlySpan<byte> text, int start) =>
        text[start] == '-' && start + 5 <= text.Length && !Typography.Penn(text.Slice(start, 5)).IsEmpty
            ? start + 5
            : null;

    private static bool IsWordPart(Rune rune) => Rune.IsLetterOrDigit(rune) || Extends(rune);

    /// <summary>A letter or digit starts a word, and so does the sign of a mention or a hashtag.</summary>
    private static bool StartsWord(ReadOnlySpan<byte> text, int start) =>
        Rune.IsLetterOrDigit(At(text, start))
        || (Typography.IsInvisible(At(text, start)) && Rune.IsLetterOrDigit(At(text, After(text, start))))
        || (
            text[start] is (byte)'@' or (byte)'#'
            && Rune.IsLetter(At(text, start + 1))
            && !IsWordPart(Before(text, start))
        );

    /// <returns>Where the web or mail address that starts here ends, if one does.</returns>
    private static int? Address(ReadOnlySpan<byte> text, int start)
    {
        var rest = text[start..];
        bool web =
            rest.StartsWith("http://"u8)
            || rest.StartsWith("https://"u8)
            || rest.StartsWith("ftp://"u8)
            || rest.StartsWith("www."u8)
            || rest.StartsWith("mailto:"u8);
        int end = start;
        while (
            web
                ? !IsSpace(At(text, end)) && text[end] is not ((byte)'<' or (byte)'>' or (byte)'"')
                : end < start + Reach
                    && At(text, end) is var rune
                    && (IsWordPart(rune) || (end > start && rune.Value is '.' or '_' or '-' or '+' or '@'))
        )
        {
            end = After(text, end);
        }

        // The punctuation after an address belongs to the sentence.
        bool bracketed = text[start..end].Contains((byte)'(');
        while (
            end > start
            && Before(text, end) is var last
            && Rune.IsPunctuation(last)
            && last.Value != '/'
            && !(bracketed && last.Value == ')')
        )
        {
            end -= last.Utf8SequenceLength;
        }

        return end > start && (web || text[start..end].Contains((byte)'@')) ? end : null;
    }

    private static int? Emoticon(ReadOnlySpan<byte> text, int start)
    {
        int mouth = start + (At(text, start + 1).Value == '-' ? 2 : 1);
        return
            text[start] is (byte)':' or (byte)';' or (byte)'='
            && At(text, mouth).Value is ')' or '(' or 'D' or 'P'
            && !IsWordPart(At(text, mouth + 1))
            ? mouth + 1
            : null;
    }

    /// <summary>
    /// A run such as <c>...</c>, <c>?!</c> or <c>--</c>, or else one sign or emoji with all that is joined to it.
    /// </summary>
    private static int Symbols(ReadOnlySpan<byte> text, int start)
    {
        var first = At(text, start);
        bool final = first.Value is '.' or '!' or '?';
        bool repeats =
            first.Value is '-' or '*' or '=' or '_' or '+' or '~' or '#' or '$' or '<' or '>' or '/' or '`' or '\'';
        int end = After(text, start);
        if (IsFlagHalf(first) && IsFlagHalf(At(text, end)))
        {
            return After(text, end);
        }

        while (
            At(text, end) is var next
            && !IsSpace(next)
            && (
                (final && next.Value is '.' or '!' or '?')
                || (repeats && next == first)
                || Extends(next)
                || Before(text, end).Value == 0x200D
            )
        )
        {
            end = After(text, end);
        }

        return end;

        static bool IsFlagHalf(Rune rune) => rune.Value is >= 0x1F1E6 and <= 0x1F1FF;
    }

    private int Word(ReadOnlySpan<byte> text, int start)
    {
        int end = After(text, start);
        while (IsWordPart(At(text, end)) || Joins(text, start, end))
        {
            end = After(text, end);
        }

        if (At(text, end).Value == '.' && Abbreviations.TakesStop(text, start, end, conventions))
        {
            return end + 1;
        }

        int split = start + StemLength(text[start..end]);
        cliticEnd = IsApostrophe(Before(text, split)) ? 0 : end;
        return split;
    }

    /// <summary>
    /// Whether the sign at <paramref name="at"/> is inside the word that starts at <paramref name="start"/>.
    /// </summary>
    private bool Joins(ReadOnlySpan<byte> text, int start, int at)
    {
        var sign = At(text, at);
        if (Typography.IsInvisible(sign))
        {
            // A zero-width space parts the words of Thai, and in a Latin word only allows a line break.
            return char.IsAsciiLetter((char)text[at - 1]) && At(text, After(text, at)).Value is >= 'a' and <= 'z';
        }

        if (IsSpace(sign) || At(text, After(text, at)) is var next && !Rune.IsLetterOrDigit(next))
        {
            return false;
        }

        var previous = Before(text, at);
        bool inNumber = Rune.IsDigit(previous) && Rune.IsDigit(next);
        int after = After(text, at);
        int plain =
            sign.Value is '\u2010' or '\u2011' || (inNumber && sign.Value == '．') ? Typography.Sign(sign) : sign.Value;
        return plain switch
        {
            '_' => true,
            '’' or '\'' => Rune.IsLetter(next),
            _ when IsApostrophe(sign) => Rune.IsLetter(previous) && Rune.IsLower(next),
            ',' or ':' or '/' when inNumber => true,
            '&' => Rune.IsUpper(previous) && Rune.IsUpper(next),
            '.' => !(
                Rune.IsLower(previous)
                && Rune.IsUpper(next)
                && at - start > 2
                && Rune.IsLower(At(text, After(text, after)))
            ),
            '/' => at - start < Reach && conventions.Knows(text[start..PartEnd(text, after)]),
            '-' => !conventions.SplitsHyphens
                || conventions.IsPrefix(text[start..at])
                || (at - start < Reach && conventions.Knows(text[start..PartEnd(text, after)]))
                || (inNumber && !IsRange(text, start, at)),
            _ => false,
        };
    }

    /// <summary>
    /// Two numbers of like length are a range. Dates and telephone numbers have more parts, or unlike ones.
    /// </summary>
    private static bool IsRange(ReadOnlySpan<byte> text, int start, int hyphen)
    {
        int end = PartEnd(text, After(text, hyphen));
        var (left, right) = (hyphen - start, end - After(text, hyphen));
        return At(text, end).Value != '-' && (left == right || (left <= 2 && right <= 3));
    }

    private static int PartEnd(ReadOnlySpan<byte> text, int at)
    {
        while (IsWordPart(At(text, at)))
        {
            at = After(text, at);
        }

        return at;
    }

    /// <summary>
    /// How much of a word is its first token: do|n't, Jo|'s, l'|eau, 5|kg. The model must know the piece.
    /// </summary>
    private int StemLength(ReadOnlySpan<byte> word)
    {
        int mark = word.Length - 1;
        while (mark >= 0 && !(Spelling.StartsCharacter(word[mark]) && IsApostrophe(At(word, mark))))
        {
            mark--;
        }

        if (mark < 0)
        {
            // From the comma to the colon, ASCII has the digits and the signs that stand inside numbers.
            int digits = char.IsAsciiDigit((char)word[0]) ? word.IndexOfAnyExceptInRange((byte)',', (byte)':') : -1;
            return
                digits > 0
                && !conventions.Knows(word)
                && !IsOrdinal(word[digits..])
                && Rune.IsLetter(At(word, digits))
                && conventions.KnowsInLowerCase(word[digits..])
                ? digits
                : word.Length;
        }

        int letter = mark - Before(word, mark).Utf8SequenceLength;
        bool whole = conventions.Knows(word) || conventions.KnowsInLowerCase(word);
        return whole && !conventions.SplitsClitics ? word.Length
            : letter > 0 && conventions.KnowsInLowerCase(word[letter..]) && !conventions.KnowsInLowerCase(word[mark..])
                ? letter
            : conventions.KnowsInLowerCase(word[mark..]) ? mark
            : !whole && conventions.KnowsInLowerCase(word[..After(word, mark)]) ? After(word, mark)
            : word.Length;
    }

    /// <summary>Whether the model knows these letters as the end of a number, as in 4th or 80s.</summary>
    private bool IsOrdinal(ReadOnlySpan<byte> letters)
    {
        for (byte digit = (byte)'1'; digit <= '9' && letters.Length <= 2; digit++)
        {
            if (conventions.Knows([digit, .. letters]) || conventions.Knows([digit, (byte)'0', .. letters]))
            {
                return true;
            }
        }

        return false;
    }
}
