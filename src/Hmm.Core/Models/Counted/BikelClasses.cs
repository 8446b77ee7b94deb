using System.Text;

namespace Hmm.Models.Counted;

/// <summary>The classes that stand in for rare and unknown words in Bikel et al.'s name finder.</summary>
internal static class BikelClasses
{
    /// <summary>The first class that fits.</summary>
    public static string Of(ReadOnlySpan<byte> word, bool first)
    {
        Rune[] runes = [.. Encoding.UTF8.GetString(word).EnumerateRunes()];
        bool digit = runes.Any(Rune.IsDigit);
        bool digitsOnly = runes.All(Rune.IsDigit);
        return runes switch
        {
            [_, _] when digitsOnly => "twoDigitNum",
            [_, _, _, _] when digitsOnly => "fourDigitNum",
            _ when digit && runes.Any(Rune.IsLetter) => "containsDigitAndAlpha",
            _ when digit && word.Contains((byte)'-') => "containsDigitAndDash",
            _ when digit && word.Contains((byte)'/') => "containsDigitAndSlash",
            _ when digit && word.Contains((byte)',') => "containsDigitAndComma",
            _ when digit && word.Contains((byte)'.') => "containsDigitAndPeriod",
            _ when digitsOnly => "otherNum",
            _ when runes.All(Rune.IsUpper) => "allCaps",
            [var capital, { Value: '.' }] when Rune.IsUpper(capital) => "capPeriod",
            _ when first => "firstWord",
            [var initial, ..] when Rune.IsUpper(initial) => "initCap",
            [var initial, ..] when Rune.IsLower(initial) => "lowercase",
            _ => "other",
        };
    }

    /// <summary>The class as an entry of a vocabulary.</summary>
    public static byte[] Entry(ReadOnlySpan<byte> word, bool first) => ClassEntry.Named(Of(word, first));
}
