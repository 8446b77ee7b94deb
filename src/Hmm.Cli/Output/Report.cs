using System.Text.Encodings.Web;
using System.Text.Json;
using Hmm.Persistence;
using Hmm.Primitives;

namespace Hmm.Cli.Output;

/// <summary>Results for people, as aligned columns, and for scripts, as JSON.</summary>
internal static class Report
{
    private static JsonSerializerOptions? indented;

    public static void PrintJson<T>(T value) =>
        Terminal.Print(
            JsonSerializer.Serialize(
                value,
                indented ??= new(Wire.Options)
                {
                    WriteIndented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        );

    /// <summary>Lines up rows of cells, leaving out the rows that are null.</summary>
    public static IEnumerable<string> Table(IEnumerable<object?[]?> rows)
    {
        string[][] cells =
        [
            .. rows.OfType<object?[]>().Select(row => Array.ConvertAll(row, cell => Quoting.Printable($"{cell}"))),
        ];
        int[] widths =
        [
            .. Enumerable
                .Range(0, cells.Length == 0 ? 0 : cells.Max(row => row.Length))
                .Select(column => cells.Max(row => column + 1 < row.Length ? row[column].Length : 0)),
        ];
        return cells.Select(row =>
            string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd()
        );
    }

    public static string Size(long? bytes) =>
        bytes switch
        {
            null or < 1000 => $"{bytes ?? 0} bytes",
            < 1_000_000 => $"{bytes / 1e3:F1} kB",
            _ => $"{bytes / 1e6:F1} MB",
        };

    public static string Percent(double? share) => share is null ? "" : $"{100 * share:F2}%";

    public static string Name<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();

    public static string Time(DateTime? time) => $"{time?.ToLocalTime():yyyy-MM-dd HH:mm:ss}";
}
