using System.Text.Json;
using System.Text.Json.Nodes;

namespace Hmm.Formats.Parquet;

/// <summary>The names of integer tags, which Hugging Face's datasets notes in a Parquet file.</summary>
internal static class ClassLabels
{
    public const string Key = "huggingface";

    /// <returns>Null unless the column is a ClassLabel, or a list of them.</returns>
    public static string[]? Of(Footer footer, string column)
    {
        try
        {
            var type = footer.Note(Key) is { } note
                ? JsonNode.Parse(note.Text(KeyValue.Value))?["info"]?["features"]?[column]
                : null;
            while ((type is JsonArray list ? list.FirstOrDefault() : type?["feature"]) is { } item)
            {
                type = item;
            }

            return type?["names"]?.AsArray().Select(name => name?.ToString() ?? "").ToArray();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }
}
