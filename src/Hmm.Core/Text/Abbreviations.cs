using System.Text;

namespace Hmm.Text;

/// <summary>Decides whether a full stop belongs to the word before it.</summary>
internal static class Abbreviations
{
    /// <summary>A longer word with no stop inside is never taken for one, whatever a model was trained on.</summary>
    public const int Longest = 6;

    /// <summary>Those that several languages share, for when a model's own words do not settle it.</summary>
    private static readonly string[] Common =
        "mr mrs ms dr prof st jr sr vs etc inc ltd corp cf approx e.g i.e".Split(' ');

    /// <summary>Whether a word, with its stop, is a common abbreviation.</summary>
    public static bool IsCommon(string word) =>
        word is [.., '.'] && word.Length <= Longest + 1 && Array.IndexOf(Common, word[..^1].ToLowerInvariant()) >= 0;

    /// <param name="start">Where the word starts.</param>
    /// <param name="stop">Where the stop after it stands.</param>
    /// <param name="conventions">What the model was trained on.</param>
    public static bool TakesStop(ReadOnlySpan<byte> text, int start, int stop, WordConventions conventions)
    {
        var word = text[start..stop];
        int following = Characters.SkipSpaces(text, stop + 1);
        if (!Rune.IsLetter(Characters.Before(text, stop)) || Characters.At(text, stop + 1).Value == '.')
        {
            return false;
        }

        if (word.Contains((byte)'.'))
        {
            return IsInitials(word) || conventions.Knows(text[start..(stop + 1)]);
        }

        // The last stop of a paragraph ends its sentence.
        int length = Characters.Count(word);
        if (length > Longest || following == text.Length)
        {
            return false;
        }

        var next = Characters.At(text, following);
        bool goesOn = Rune.IsLower(next) || Rune.IsDigit(next) || next.Value == ',';
        return (length == 1 && Rune.IsUpper(Characters.At(text, start)) && (word[0] != 'I' || goesOn))
            || IsCommon(Encoding.UTF8.GetString(text[start..(stop + 1)]))
            || (conventions.Knows(text[start..(stop + 1)]) && (goesOn || !conventions.KnowsInLowerCase(word)));
    }

    /// <summary>Whether a word is like U.S or Ph.D: one or two letters between its stops.</summary>
    private static bool IsInitials(ReadOnlySpan<byte> word)
    {
        foreach (var part in word.Split((byte)'.'))
        {
            if (Characters.Count(word[part]) > 2 || !Rune.IsLetter(Characters.At(word[part], 0)))
            {
                return false;
            }
        }

        return true;
    }
}
