using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Hmm.Formats.Readings;

/// <summary>Reads a cell as a number, with a decimal point or a decimal comma, or as a missing value.</summary>
/// <param name="decimalMark">The mark that the file has been seen to use, if it has.</param>
/// <param name="missing">What else stands for a missing value.</param>
/// <param name="semicolons">Whether the file has them between its cells, as it does where commas are decimal.</param>
internal sealed partial class NumberParser(char? decimalMark, string? missing, bool semicolons = false)
{
    private readonly byte[] missingText = Encoding.UTF8.GetBytes(missing ?? "");
    private readonly double missingNumber = missing is null ? double.NaN : Loosely(missing, decimalMark) ?? double.NaN;

    /// <summary>Whether a cell is a number however it is meant, or an empty one.</summary>
    public static bool IsNumber(string cell) =>
        cell is "" or "NA" || (Loosely(cell, ',') ?? Loosely(cell, '.')) is not null;

    /// <summary>The decimal mark that a cell shows beyond doubt, if it does.</summary>
    public static char? MarkOf(string cell) =>
        cell.LastIndexOfAny([',', '.']) is >= 0 and int last && Loosely(cell, null) is not null && !IsGrouped(cell)
            ? cell[last]
            : null;

    /// <summary>Whether a cell is such as 1,234 or 1.234, in which the mark may part the thousands.</summary>
    public static bool IsGrouped(string cell) => Thousands().IsMatch(cell);

    /// <returns>NaN for a missing value, and null for a cell that is no number.</returns>
    public double? Parse(ReadOnlySpan<byte> cell)
    {
        if (cell.IsEmpty || cell.SequenceEqual(missingText) || cell.SequenceEqual("NA"u8))
        {
            return double.NaN;
        }

        double? number =
            decimalMark == ',' && cell.Contains((byte)'.') ? Loosely(Encoding.UTF8.GetString(cell), decimalMark)
            : Short(cell) is { } quick ? quick
            : double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain) ? plain
            : Loosely(Encoding.UTF8.GetString(cell), decimalMark ?? (semicolons ? ',' : null));
        return number == missingNumber ? double.NaN : number;
    }

    /// <summary>What to say of a cell that is no reading, and what to do.</summary>
    /// <param name="fault">What keeps its number from being one; null if it has no number.</param>
    public static string Refusal(ReadOnlySpan<byte> cell, string column, string? fault) =>
        $"{Quoting.Quote(cell)} in the column {Quoting.Quote(column)} "
        + (
            fault is null && IsGrouped(Encoding.UTF8.GetString(cell))
                ? "may have a decimal comma or a comma between thousands. Write it with a point."
                : $"is {fault ?? "no number"}. Mend it, or name it as `missing`."
        );

    /// <summary>Up to 15 digits and their power of ten are both exact, so their quotient is rightly rounded.</summary>
    private static double? Short(ReadOnlySpan<byte> cell)
    {
        var figures = cell[0] == '-' ? cell[1..] : cell;
        var (whole, power, point) = (0L, 1L, false);
        foreach (byte character in figures.Length <= 15 ? figures : "?"u8)
        {
            if (char.IsAsciiDigit((char)character))
            {
                (whole, power) = ((10 * whole) + (character - '0'), point ? 10 * power : 1);
            }
            else if (character != '.' || point)
            {
                return null;
            }

            point |= character == '.';
        }

        return figures is [] or [(byte)'.'] ? null : (cell[0] == '-' ? -1.0 : 1.0) * whole / power;
    }

    private static double? Loosely(string cell, char? mark)
    {
        cell = Spaces().Replace(cell.Replace('\u2212', '-'), "");
        if (IsGrouped(cell))
        {
            // With nothing else to go by, a point is a decimal point, and a comma is left to the user.
            char own = cell[^4];
            bool groups = cell.Count(own.Equals) > 1 || (mark is not null && own != mark);
            cell = groups ? cell.Replace($"{own}", "") : mark == ',' ? cell.Replace(',', '.') : cell;
        }
        else if (cell.LastIndexOfAny([',', '.']) is >= 0 and int last)
        {
            var (whole, other) = (cell[..last], cell[last] == ',' ? "." : ",");
            cell = $"{(IsGrouped(whole) ? whole.Replace(other, "") : whole)}.{cell[(last + 1)..]}";
        }

        return double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;
    }

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"(?<=[0-9])[ '\u00A0\u202F](?=[0-9]{3}(?![0-9]))")]
    private static partial Regex Spaces();
}
