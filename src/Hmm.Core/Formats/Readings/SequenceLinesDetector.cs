using System.Text;
using System.Text.Json;
using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Readings;

/// <summary>Finds JSON Lines that have lists of numbers, and no tokens or text.</summary>
internal sealed class SequenceLinesDetector : FormatDetector
{
    public override string Sign => "rows that are JSON objects, with lists of numbers and no tokens";

    /// <summary>Whether an object's "readings" are rows of numbers, and not the objects of a table.</summary>
    public static bool HasRows(ReadOnlySpan<byte> json) =>
        json.IndexOf("\"readings\""u8) is >= 0 and int field
        && json[field..]["\"readings\""u8.Length..].TrimStart(" :"u8) is [(byte)'[', .. var items]
        && items.TrimStart((byte)' ') is [not ((byte)'{' or (byte)'"'), ..];

    public override bool Claims(Sample sample) =>
        sample.Rows is [['{', ..] first, ..]
        && sample.Options is { WordColumn: null, TextColumn: null }
        && (NumberLists(first).Length > 0 || IsCutShort(first));

    public override Layout Describe(Sample sample, Layout layout) =>
        layout with { Names = NumberLists(sample.Rows.FirstOrDefault() ?? "") };

    /// <summary>The lists of numbers in a line that has no tokens; none if it is no such line.</summary>
    private static string[] NumberLists(string line)
    {
        try
        {
            using var json = JsonDocument.Parse(PythonJson.Standard(Encoding.UTF8.GetBytes(line).AsMemory()));
            var lists = json.RootElement.EnumerateObject().Where(field => field.Value.ValueKind == JsonValueKind.Array);
            return json.RootElement.EnumerateObject().Any(field => field.Name is "tokens" or "words" or "text")
                ? []
                : [.. lists.Where(list => list.Name == "readings" || IsNumbers(list)).Select(list => list.Name)];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return [];
        }

        static bool IsNumbers(JsonProperty list) =>
            list.Name is not ("tags" or "labels")
            && list.Value.EnumerateArray().Any(item => item.ValueKind == JsonValueKind.Number);
    }

    private static bool IsCutShort(string line) =>
        line[^1] != '}' && line.Contains("\"readings\":", StringComparison.Ordinal);
}
