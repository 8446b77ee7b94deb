using System.Text;
using System.Text.Json;
using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Containers;

/// <summary>Finds the rows in a file that is one JSON object, as pandas and some annotation tools write it.</summary>
internal static class JsonWrapper
{
    /// <summary>Whether an object with these fields is no row itself.</summary>
    public static bool MayBe(JsonShape shape) =>
        shape.Tokens is null
        && (shape.Text is not { } text || (shape[text] & (Holds.List | Holds.Object)) != 0 || shape.Find(text) is null)
        && shape.Fields.Values.Any(holds => (holds & (Holds.Nested | Holds.Object)) != 0);

    /// <returns>Null if the object is a row, or holds none.</returns>
    public static List<byte[]>? Rows(ReadOnlySpan<byte> whole, CorpusOptions options)
    {
        if (!MayBe(new JsonShape(whole, options)))
        {
            return null;
        }

        try
        {
            Buffers.Require(8.0 * whole.Length, "One JSON object that holds all the rows", "Save them as JSON Lines.");
            using var json = JsonDocument.Parse(whole.ToArray(), new JsonDocumentOptions { MaxDepth = Limits.Nesting });
            string[] content = [options.TextColumn ?? "text", options.WordColumn ?? "tokens"];
            return Rows(json.RootElement, content)?.Select(Encoding.UTF8.GetBytes).ToList();
        }
        catch (Exception error) when (JsonRow.IsFault(error))
        {
            return null;
        }
    }

    /// <summary>Makes an object of a bare text, and of spaCy's pair of a text and its annotations.</summary>
    public static ReadOnlySpan<byte> AsObject(ReadOnlySpan<byte> row)
    {
        int end = 2;
        while (end < row.Length && row[end] != '"')
        {
            end += row[end] == '\\' ? 2 : 1;
        }

        var rest = row is [(byte)'[', (byte)'"', .., (byte)']'] && end < row.Length - 1 ? row[(end + 1)..^1] : default;
        return row is [(byte)'"', ..] ? (byte[])[.. "{\"text\":"u8, .. row, .. "}"u8]
            : rest is [(byte)',', (byte)'{', (byte)'}'] ? (byte[])[.. "{\"text\":"u8, .. row[1..(end + 1)], .. "}"u8]
            : rest is [(byte)',', (byte)'{', ..] ? (byte[])[.. "{\"text\":"u8, .. row[1..(end + 2)], .. rest[2..]]
            : rest is [(byte)',', (byte)'[', (byte)'[' or (byte)']', ..]
                ? (byte[])[.. "{\"text\":"u8, .. row[1..(end + 2)], .. "\"entities\":"u8, .. rest[1..], .. "}"u8]
            : row;
    }

    /// <param name="content">The fields that show an object to be a row.</param>
    private static IEnumerable<string>? Rows(JsonElement whole, string[] content)
    {
        var fields = whole.EnumerateObject().ToList();

        // pandas writes an object for each column by default, with "index" for each row, and with "split" neither.
        if (fields.TrueForAll(field => field.Value.ValueKind == JsonValueKind.Object))
        {
            return fields.TrueForAll(field => content.Any(name => field.Value.TryGetProperty(name, out _)))
                ? fields.Select(Keyed)
                : ByColumn(fields, field => [.. field.Value.EnumerateObject().Select(cell => cell.Value)]);
        }

        if (whole.TryGetProperty("columns", out var names) && whole.TryGetProperty("data", out var data))
        {
            return data.EnumerateArray()
                .Select(row => Join(names.EnumerateArray().Select(name => name.ToString()), row.EnumerateArray()));
        }

        var lists = fields.FindAll(field => field.Value.ValueKind == JsonValueKind.Array);
        var rows = lists.FindAll(field => field.Value.EnumerateArray().Any(IsRow));
        return rows.Count > 0
                ? rows.MaxBy(field => field.Value.GetArrayLength())
                    .Value.EnumerateArray()
                    .Where(row => row.ValueKind != JsonValueKind.Null)
                    .Select(row => row.GetRawText())
            : lists.Count == fields.Count ? ByColumn(fields, field => [.. field.Value.EnumerateArray()])
            : null;
    }

    /// <summary>A row that stands under its id keeps that, as pandas would, in a field called index.</summary>
    private static string Keyed(JsonProperty row) =>
        $"{{\"index\":\"{JsonEncodedText.Encode(row.Name)}\",{row.Value.GetRawText()[1..]}";

    private static bool IsRow(JsonElement item) =>
        item.ValueKind == JsonValueKind.Object
        || (
            item.ValueKind == JsonValueKind.Array
            && item.GetArrayLength() == 2
            && item[1].ValueKind == JsonValueKind.Object
        );

    private static IEnumerable<string>? ByColumn(
        List<JsonProperty> fields,
        Converter<JsonProperty, JsonElement[]> cells
    )
    {
        var columns = fields.ConvertAll(cells);
        return columns.TrueForAll(column => column.Length == columns[0].Length)
            ? columns[0]
                .Select((_, row) => Join(fields.Select(field => field.Name), columns.Select(column => column[row])))
            : null;
    }

    private static string Join(IEnumerable<string> names, IEnumerable<JsonElement> values)
    {
        var members = names.Zip(values, (name, value) => $"\"{JsonEncodedText.Encode(name)}\":{value.GetRawText()}");
        return $"{{{string.Join(',', members)}}}";
    }
}
