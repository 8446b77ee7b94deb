using System.Text;

namespace Hmm.Text;

/// <summary>The plain spelling of what a typesetter, a word processor or a treebank writes in its own way.</summary>
internal static class Typography
{
    /// <summary>The first bytes of all that <see cref="Plain(Rune)"/> changes.</summary>
    public static readonly SearchValues<byte> Leads = SearchValues.Create([0xC2, 0xCA, 0xD8, 0xE2, 0xE3, 0xEF]);

    /// <summary>Whether a character shows nothing, and only steers line breaks, joining or direction.</summary>
    public static bool IsInvisible(Rune rune) =>
        rune.Value
            is 0xAD
                or 0x061C
                or (>= 0x200B and <= 0x200F)
                or (>= 0x202A and <= 0x202E)
                or (>= 0x2060 and <= 0x2069)
                or 0xFEFF;

    /// <summary>The one ASCII character that a character stands for, or else itself.</summary>
    public static int Sign(Rune rune) =>
        rune.Value switch
        {
            < 0x80 => rune.Value,
            '‘' or '’' or '‚' or '‛' or 'ʼ' or 'ʻ' or 'ʹ' or '′' or '´' or '‹' or '›' => '\'',
            '“' or '”' or '„' or '‟' or '«' or '»' or '″' or '「' or '」' or '『' or '』' or (>= '〝' and <= '〟') => '"',
            (>= '\u2010' and <= '\u2013') or '−' => '-',
            '\u00A0' or '\u202F' or '\u3000' => ' ',
            >= '！' and <= '～' => rune.Value - '！' + '!',
            _ => rune.Value,
        };

    /// <summary>The word as a typewriter has it. One that is all invisible stays as it is.</summary>
    public static ReadOnlySpan<byte> Plain(ReadOnlySpan<byte> word)
    {
        if (Penn(word) is { IsEmpty: false } sign)
        {
            return sign;
        }

        if (!word.ContainsAny(Leads) && !word.Contains((byte)'`'))
        {
            return word;
        }

        var plain = new StringBuilder();
        for (var rest = word; !rest.IsEmpty;)
        {
            plain.Append(Plain(Spelling.Next(ref rest)));
        }

        return plain.Length == 0 ? word : Encoding.UTF8.GetBytes(plain.ToString());
    }

    /// <returns>The bracket or quotation mark that the Penn Treebank spells so; empty for any other word.</returns>
    public static ReadOnlySpan<byte> Penn(ReadOnlySpan<byte> word)
    {
        if (word is not [(byte)'-', var side, var kind, (byte)'B' or (byte)'b', (byte)'-'])
        {
            return word is [(byte)'`', (byte)'`'] or [(byte)'\'', (byte)'\''] ? "\""u8 : default;
        }

        var (closes, shape) = ("lr"u8.IndexOf((byte)(side | 0x20)), "rsc"u8.IndexOf((byte)(kind | 0x20)));
        return closes < 0 || shape < 0 ? default : "()[]{}"u8.Slice((2 * shape) + closes, 1);
    }

    private static string Plain(Rune rune) =>
        rune.Value switch
        {
            '`' => "'",
            '—' or '―' => "--",
            '…' => "...",
            >= 'ﬀ' and <= 'ﬆ' => "ff fi fl ffi ffl st st".Split(' ')[rune.Value - 'ﬀ'],
            _ => IsInvisible(rune) ? "" : char.ConvertFromUtf32(Sign(rune)),
        };
}
