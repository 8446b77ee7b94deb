using System.Globalization;
using System.Text;

namespace Hmm.Primitives;

/// <summary>
/// Puts users' text into messages so that it stays short and cannot steer a terminal or forge a log line.
/// </summary>
internal static class Quoting
{
    private const int Longest = 60;

    public static string Quote(ReadOnlySpan<byte> text) =>
        Quote(Encoding.UTF8.GetString(text[..Math.Min(text.Length, 8 * Longest)]));

    public static string Quote(string text) =>
        $"\"{Printable(text.Length > Longest ? text[..Longest] + "…" : text)}\"";

    /// <summary>The first few items, quoted, with a mark where there are more.</summary>
    public static string Some(IEnumerable<string> items, int most = 5)
    {
        string[] first = [.. items.Take(most + 1)];
        return string.Join(", ", first.Take(most).Select(Quote)) + (first.Length > most ? ", …" : "");
    }

    /// <summary>Spells out control characters, and those that reorder the text around them.</summary>
    public static string Printable(string text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            _ = c switch
            {
                '\t' => printable.Append(@"\t"),
                '\n' => printable.Append(@"\n"),
                _ when char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') =>
                    printable.Append(CultureInfo.InvariantCulture, $@"\u{(int)c:X4}"),
                _ => printable.Append(c),
            };
        }

        return printable.ToString();
    }
}
