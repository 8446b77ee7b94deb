using System.Text.Json;

namespace Hmm.Formats.Jsonl;

/// <summary>Finds JSON Lines, and the fields that hold its words and tags.</summary>
internal sealed class JsonlDetector : FormatDetector
{
    /// <summary>
    /// Claims JSON that is not a sentence a line too, so as to say that instead of tagging its punctuation.
    /// </summary>
    public override bool Claims(Sample sample) =>
        (sample.Rows is [['{' or '[', ..], ..] && OpensObject(string.Concat(sample.Rows.Take(3)).TrimStart('[')))
        || 2 * Sample.Count(sample.Rows, OpensObject) > sample.Rows.Length;

    public override Layout Describe(Sample sample, Layout layout)
    {
        string[] lists = sample.Rows.Select(Lists).FirstOrDefault(names => names.Length > 0) ?? [];
        string words = lists.Contains("words") && !lists.Contains("tokens") ? "words" : "tokens";
        string[] others = Array.FindAll(lists, name =>
            name != words && name != "features" && !AnnotationJson.Describes(name)
        );
        string[] likely = Array.FindAll(others, name =>
            name.EndsWith(JsonlReader.Tags, StringComparison.Ordinal) || name is "labels" or "ner" or "pos" or "upos"
        );
        string tags = !others.Contains(JsonlReader.Tags) && likely is [var only] ? only : JsonlReader.Tags;
        return layout with { Names = [words, tags, .. others.Where(name => name != tags)], TagColumn = 1 };
    }

    private static bool OpensObject(string text) =>
        text is ['{', ..]
        && text.Replace(" ", "").Replace("\t", "") is ['{', '"', .. string rest]
        && rest.Contains("\":");

    /// <summary>The names of the fields that hold lists; none if the line is no object.</summary>
    private static string[] Lists(string line)
    {
        try
        {
            using var json = JsonDocument.Parse(line);
            return
            [
                .. json
                    .RootElement.EnumerateObject()
                    .Where(field => field.Value.ValueKind == JsonValueKind.Array)
                    .Select(field => field.Name),
            ];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return [];
        }
    }
}
