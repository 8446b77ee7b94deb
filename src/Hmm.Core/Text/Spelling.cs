using System.Text;

namespace Hmm.Text;

/// <summary>The kind of characters a word is made of. Model files hold these numbers.</summary>
internal enum Shape : byte
{
    /// <summary>Lower-case letters, or those of a script without case.</summary>
    Lower,
    Capitalised,
    Upper,
    Hyphenated,
    CapitalisedHyphenated,
    Number,
    LettersAndDigits,
    Symbols,

    /// <summary>Letters with symbols that ordinary words lack: addresses, mentions, file names.</summary>
    LettersAndSymbols,
}

/// <summary>What can be said of a UTF-8 word from its characters alone, in any script.</summary>
internal static class Spelling
{
    public const int Shapes = (int)Shape.LettersAndSymbols + 1;

    /// <summary>The first byte of U+0300. Text with nothing from there on is already composed.</summary>
    private const byte FirstCombining = 0xCC;

    /// <summary>The word with its accents composed (NFC), the one form in which models know words and tags.</summary>
    public static ReadOnlySpan<byte> Compose(ReadOnlySpan<byte> word)
    {
        if (word.IndexOfAnyInRange(FirstCombining, byte.MaxValue) < 0)
        {
            return word;
        }

        string text = Encoding.UTF8.GetString(word);
        string composed = Compose(text);
        return composed == text ? word : Encoding.UTF8.GetBytes(composed);
    }

    // .NET refuses to normalise the noncharacter U+FFFE.
    public static string Compose(string word) => word.Contains('\uFFFE') ? word : word.Normalize();

    public static Shape ShapeOf(ReadOnlySpan<byte> word)
    {
        int letters = 0;
        int capitals = 0;
        bool capitalised = false;
        bool digit = false;
        bool hyphen = false;
        bool symbol = false;
        while (!word.IsEmpty)
        {
            var rune = Next(ref word);
            if (Rune.IsLetter(rune))
            {
                capitalised |= letters++ == 0 && Rune.IsUpper(rune);
                capitals += Rune.IsUpper(rune) ? 1 : 0;
                continue;
            }

            digit |= Rune.IsDigit(rune);
            hyphen |= rune.Value == '-';
            symbol |=
                (Rune.IsPunctuation(rune) || Rune.IsSymbol(rune)) && rune.Value is not ('-' or '.' or '\'' or '’');
        }

        return (letters, digit, symbol, hyphen) switch
        {
            (0, true, _, _) => Shape.Number,
            (0, _, _, _) => Shape.Symbols,
            (_, _, true, _) => Shape.LettersAndSymbols,
            (_, true, _, _) => Shape.LettersAndDigits,
            _ when letters > 1 && capitals == letters => Shape.Upper,
            (_, _, _, true) => capitalised ? Shape.CapitalisedHyphenated : Shape.Hyphenated,
            _ => capitalised ? Shape.Capitalised : Shape.Lower,
        };
    }

    /// <summary>
    /// Writes the word with its first <paramref name="capitals"/> characters in upper case, the rest in lower.
    /// </summary>
    /// <returns>The word as written, valid until <paramref name="scratch"/> is next used.</returns>
    public static ReadOnlySpan<byte> Recase(ReadOnlySpan<byte> word, int capitals, ArrayBufferWriter<byte> scratch)
    {
        scratch.ResetWrittenCount();
        var output = scratch.GetSpan(3 * word.Length);
        int length = 0;
        for (int i = 0; !word.IsEmpty; i++)
        {
            var rune = Next(ref word);
            var recased = i < capitals ? Rune.ToUpperInvariant(rune) : Rune.ToLowerInvariant(rune);
            length += recased.EncodeToUtf8(output[length..]);
        }

        return output[..length];
    }

    public static bool StartsWithCapital(ReadOnlySpan<byte> word) => Rune.IsUpper(Next(ref word));

    public static ReadOnlySpan<byte> NameOf(Shape shape) =>
        shape switch
        {
            Shape.Lower => "lower"u8,
            Shape.Capitalised => "capitalised"u8,
            Shape.Upper => "upper"u8,
            Shape.Hyphenated => "hyphenated"u8,
            Shape.CapitalisedHyphenated => "capitalised-hyphenated"u8,
            Shape.Number => "number"u8,
            Shape.LettersAndDigits => "letters-and-digits"u8,
            Shape.Symbols => "symbols"u8,
            _ => "letters-and-symbols"u8,
        };

    /// <summary>The word's first few characters, or all of it if it is shorter.</summary>
    public static ReadOnlySpan<byte> Prefix(ReadOnlySpan<byte> word, int characters)
    {
        int end = 0;
        while (end < word.Length && (!StartsCharacter(word[end]) || characters-- > 0))
        {
            end++;
        }

        return word[..end];
    }

    /// <summary>The word's last few characters, or all of it if it is shorter.</summary>
    public static ReadOnlySpan<byte> Suffix(ReadOnlySpan<byte> word, int characters)
    {
        int first = word.Length;
        while (first > 0 && characters > 0)
        {
            characters -= StartsCharacter(word[--first]) ? 1 : 0;
        }

        return word[first..];
    }

    /// <summary>Takes the first character off <paramref name="word"/>.</summary>
    public static Rune Next(ref ReadOnlySpan<byte> word)
    {
        Rune.DecodeFromUtf8(word, out var rune, out int length);
        word = word[length..];
        return rune;
    }

    /// <summary>Whether a character starts at this byte.</summary>
    public static bool StartsCharacter(byte value) => (value & 0xC0) != 0x80;
}
