using System.Text;
using System.Text.Unicode;

namespace Hmm.Formats.Sources;

/// <summary>Tells encodings from their names, and from the bytes that are written in them.</summary>
internal static class Encodings
{
    /// <summary>Western European words have no more accented letters in a row. Greek and Cyrillic ones do.</summary>
    private const int LongestAccentedRun = 4;

    public static Encoding Western => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static Encoding Named(string name)
    {
        string plain = name.ToLowerInvariant().Replace('_', '-');
        plain = plain switch
        {
            "utf8" or "utf-8-sig" => "utf-8",
            "utf16" or "utf16le" => "utf-16",
            "utf16be" => "utf-16be",
            _ when plain.StartsWith("latin-", StringComparison.Ordinal) => plain.Remove("latin".Length, 1),
            _ => plain,
        };
        try
        {
            var pages = CodePagesEncodingProvider.Instance;
            return pages.GetEncoding(plain)
                ?? (
                    plain is ['c', 'p', .. string digits] && ushort.TryParse(digits, out ushort page)
                        ? pages.GetEncoding(page)
                        : null
                )
                ?? Encoding.GetEncoding(plain);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new OptionException(
                $"There is no encoding {Quoting.Quote(name)}. Give one such as utf-8, utf-16, latin1 or windows-1250."
            );
        }
    }

    /// <summary>The encoding whose byte-order mark a file starts with, if it starts with one.</summary>
    public static Encoding? Marked(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    /// <summary>
    /// UTF-16 with no mark shows in the zero halves of its spaces and line ends, whatever the script.
    /// </summary>
    public static Encoding? Wide(ReadOnlySpan<byte> head)
    {
        if (!head.Contains((byte)0))
        {
            return null;
        }

        var (even, odd) = (0, 0);
        for (int i = 0; i + 1 < head.Length; i += 2)
        {
            even += head[i] == 0 ? 1 : 0;
            odd += head[i + 1] == 0 ? 1 : 0;
        }

        return Math.Max(even, odd) < Math.Max(2, head.Length / 40) ? null
            : odd > 4 * even ? Encoding.Unicode
            : even > 4 * odd ? Encoding.BigEndianUnicode
            : null;
    }

    /// <summary>
    /// Chooses between UTF-8 and Windows-1252, which includes Latin-1, from bytes that are not all ASCII.
    /// </summary>
    /// <returns>Null if they are only the start of a character, and more may come.</returns>
    public static Encoding? Guess(ReadOnlySpan<byte> bytes, bool ended)
    {
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8;
        }

        var (whole, broken) = (0, 0);
        for (int size; !bytes.IsEmpty; bytes = bytes[size..])
        {
            var status = Rune.DecodeFromUtf8(bytes, out _, out size);
            whole += status == OperationStatus.Done && size > 1 ? 1 : 0;
            broken +=
                status == OperationStatus.InvalidData || (ended && status == OperationStatus.NeedMoreData) ? 1 : 0;
        }

        return whole + broken == 0 ? null
            : whole >= broken ? Encoding.UTF8
            : Western;
    }

    /// <summary>Zeroes what a file that was only guessed to be Windows-1252 would not hold if it were.</summary>
    public static void MarkDoubts(Span<byte> bytes)
    {
        for (int i = 0, run = 0; i < bytes.Length; i++)
        {
            run = bytes[i] > 0xA0 && (run == 0 || bytes[i] != bytes[i - 1]) ? run + 1 : 0;
            bool unassigned = bytes[i] is 0x81 or 0x8D or 0x8F or 0x90 or 0x9D;
            bool utf8 = bytes[i..] is [0xC3, >= 0x80 and < 0xC0, ..] or [0xE2, 0x80, >= 0x80 and < 0xC0, ..];
            if (unassigned || utf8 || run > LongestAccentedRun || IsStraySign(bytes, i))
            {
                bytes[i] = 0;
            }
        }
    }

    /// <summary>Where decoded text first holds what is not text, or -1.</summary>
    public static int FirstFault(ReadOnlySpan<byte> text)
    {
        int zero = text.IndexOf((byte)0);
        if (Utf8.IsValid(text))
        {
            return zero;
        }

        int valid = 0;
        while (valid != zero && Rune.DecodeFromUtf8(text[valid..], out _, out int size) == OperationStatus.Done)
        {
            valid += size;
        }

        return valid;
    }

    /// <summary>
    /// Signs such as ³ and ¨ are letters in other code pages, which shows when they stand inside a word.
    /// </summary>
    private static bool IsStraySign(ReadOnlySpan<byte> bytes, int at) =>
        bytes[at] is 0xA4 or 0xA6 or 0xA8 or 0xAC or 0xAF or 0xB1 or 0xB3 or 0xB6 or 0xB8 or 0xB9 or 0xBC or 0xBE
        && at > 0
        && at + 1 < bytes.Length
        && IsLetter(bytes[at - 1])
        && IsLetter(bytes[at + 1]);

    private static bool IsLetter(byte value) => value > 0xA0 || char.IsAsciiLetter((char)value);
}
