namespace Hmm.Formats.Jsonl;

/// <summary>Finds JSON Lines, and the fields that hold its words and tags.</summary>
internal sealed class JsonlDetector : FormatDetector
{
    public override string Sign => "rows that are JSON objects, with a list of tokens";

    /// <summary>Whether a file is meant to be JSON, if perhaps not an object a line.</summary>
    public static bool IsJson(Sample sample) =>
        (Opening(sample) is ['{' or '[', ..] opening && (OpensObject(opening.TrimStart('[')) || OpensLists(opening)))
        || 2 * Sample.Count(sample.Rows, OpensObject) > sample.Rows.Length;

    /// <summary>
    /// Claims JSON that is not a sentence a line too, so as to say that instead of tagging its punctuation.
    /// </summary>
    public override bool Claims(Sample sample) => IsJson(sample);

    public override Layout Describe(Sample sample, Layout layout)
    {
        var shape = sample.Json;
        string words = shape.Tokens ?? shape.NamedWords ?? "tokens";
        string[] others =
        [
            .. shape.Fields.Keys.Where(name =>
                shape[name].HasFlag(Holds.List)
                && name != words
                && name != "features"
                && !AnnotationJson.Describes(name, isList: true)
            ),
        ];
        string[] likely = Array.FindAll(others, JsonlReader.IsTagName);
        string tags = !others.Contains(JsonlReader.Tags) && likely is [var only] ? only : JsonlReader.Tags;
        return layout with
        {
            Names = [words, tags, .. others.Where(name => name != tags)],
            TagColumn = 1,
            NamedWords = sample.Options.WordColumn is not null,
            Fields = shape.Fields.Count > 0 ? [.. shape.Fields.Keys] : null,
            NumberFields = others.Where(name => shape[name].HasFlag(Holds.Numbers)).ToArray() is [_, ..] numbers
                ? numbers
                : null,
        };
    }

    /// <summary>The first rows as one, after any comments.</summary>
    private static string Opening(Sample sample) =>
        string.Concat(sample.Rows.SkipWhile(row => row is ['#', ' ', ..] or ['/', '/' or '*', ..]).Take(6));

    /// <summary>Whether a text starts with lists within a list, and has a string after a comma.</summary>
    private static bool OpensLists(string text) =>
        text is ['[', '[', ..]
        && text.TrimStart('[') is ['"' or (>= '0' and <= '9'), ..]
        && text.Replace(" ", "").Contains(",\"");

    private static bool OpensObject(string text) =>
        text is ['{', ..]
        && text.Replace(" ", "").Replace("\t", "") is ['{', '"', .. string rest]
        && rest.Contains("\":");
}
