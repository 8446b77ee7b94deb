using System.Globalization;
using System.Text;

namespace Hmm.Text;

/// <summary>Looks at single characters of UTF-8 text. Beyond either end of the text there is a space.</summary>
internal static class Characters
{
    private static readonly Rune Space = new(' ');

    public static Rune At(ReadOnlySpan<byte> text, int offset)
    {
        if (offset >= text.Length || text[offset] < 0x80)
        {
            return offset < text.Length ? new Rune(text[offset]) : Space;
        }

        Rune.DecodeFromUtf8(text[offset..], out var rune, out _);
        return rune;
    }

    public static Rune Before(ReadOnlySpan<byte> text, int offset)
    {
        Rune.DecodeLastFromUtf8(text[..offset], out var rune, out int length);
        return length > 0 ? rune : Space;
    }

    /// <summary>Where the character after the one at <paramref name="offset"/> starts.</summary>
    public static int After(ReadOnlySpan<byte> text, int offset)
    {
        do
        {
            offset++;
        } while (offset < text.Length && !Spelling.StartsCharacter(text[offset]));
        return offset;
    }

    /// <summary>Where the first character from <paramref name="offset"/> on that is not a space starts.</summary>
    public static int SkipSpaces(ReadOnlySpan<byte> text, int offset)
    {
        while (offset < text.Length && IsSpace(At(text, offset)))
        {
            offset = After(text, offset);
        }

        return offset;
    }

    /// <summary>How many Unicode code points the text has.</summary>
    public static int Count(ReadOnlySpan<byte> text)
    {
        int count = 0;
        foreach (byte value in text)
        {
            count += Spelling.StartsCharacter(value) ? 1 : 0;
        }

        return count;
    }

    /// <summary>White space, with the zero-width space and a stray byte-order mark.</summary>
    public static bool IsSpace(Rune rune) => Rune.IsWhiteSpace(rune) || rune.Value is 0x200B or 0xFEFF;

    /// <summary>Whether a character belongs to the one before it: an accent, a joiner or a skin tone.</summary>
    public static bool Extends(Rune rune) =>
        !rune.IsAscii
        && !IsSpace(rune)
        && (
            rune.Value is >= 0x1F3FB and <= 0x1F3FF
            || Rune.GetUnicodeCategory(rune)
                is UnicodeCategory.NonSpacingMark
                    or UnicodeCategory.SpacingCombiningMark
                    or UnicodeCategory.EnclosingMark
                    or UnicodeCategory.Format
        );

    public static bool IsApostrophe(Rune rune) => rune.Value == '`' || Typography.Sign(rune) == '\'';
}
