using System.Text.Json;
using System.Text.Json.Nodes;

namespace Hmm.Formats.Parquet;

/// <summary>The names of integer tags, which Hugging Face's datasets notes in a Parquet file.</summary>
internal static class ClassLabels
{
    public const string Key = "huggingface";

    /// <param name="path">The fields from a row's own down to a column, with the groups that lists are made of.</param>
    /// <returns>Null unless the column is a ClassLabel, or a list of them.</returns>
    public static string[]? Of(Footer footer, IEnumerable<string> path)
    {
        try
        {
            var type = footer.Note(Key) is { } note
                ? JsonNode.Parse(note.Text(KeyValue.Value))?["info"]?["features"]
                : null;
            foreach (string field in path)
            {
                type = type?[field] is { } inner ? Item(inner) : type;
            }

            return type?["names"]?.AsArray().Select(name => name?.ToString() ?? "").ToArray();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }

    /// <summary>The type of a list's items, through lists of lists. Any other type is its own.</summary>
    private static JsonNode Item(JsonNode type) =>
        (type is JsonArray list ? list.FirstOrDefault() : type["feature"]) is { } item ? Item(item) : type;
}
