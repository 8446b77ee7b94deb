using Hmm.Formats.Tables;

namespace Hmm.Formats.Jsonl;

/// <summary>A JSON object a line, with <c>tokens</c> and perhaps <c>tags</c> and <c>features</c>.</summary>
internal sealed class JsonlReader : FormatReader
{
    public const string Tags = "tags";

    public static bool IsTagName(string name) =>
        name.EndsWith(Tags, StringComparison.Ordinal) || name is "labels" or "ner" or "pos" or "upos";

    /// <summary>Whether the tags that a selection reads are numbers in this file.</summary>
    public static bool HasNumbers(Layout layout, Selection selection) =>
        layout.NumberFields?.Contains(TagField(layout, selection)) == true;

    /// <summary>The field that tagging writes: only one that is called for, or that is called tags.</summary>
    public static string Written(Layout layout, string? column, string? prefix) =>
        column is null ? prefix + Tags : Named(layout, column);

    public override string Explain(TextBlock block, Selection selection) =>
        selection is { Tags: TagUse.Ignored, Column: null } ? "jsonl"
        : Ambiguity(block.Layout, selection) is { } question ? $"jsonl, with no tags ({question})"
        : $"jsonl, tags in {Quoting.Quote(TagField(block.Layout, selection))}";

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var layout = block.Layout;
        string field = TagField(layout, selection);
        string words = (layout.NamedWords ? null : Recalled(layout, selection.Memory?.Word)) ?? layout.Names[0];
        if (field == words || field == "features")
        {
            throw block.Error(0, $"the field {Quoting.Quote(field)} holds input, not tags. Choose another `column`.");
        }

        if (
            selection is { Tags: TagUse.Optional } and ({ Replacing: true } or { Writing: not null })
            && Ambiguity(layout, selection) is { } question
        )
        {
            throw block.Error(0, $"several fields may hold the tags: {question}.");
        }

        string[]? further = FeatureFields(layout, selection);
        bool tagged = selection.Tags != TagUse.Ignored;
        batch.AddedColumn = selection.Replacing ? field : Written(layout, selection.Column, selection.Adding?.Prefix);
        batch.HasNumberTags = HasNumbers(layout, selection);
        batch.Memory = new ColumnMemory
        {
            Word = layout.NamedWords ? words : selection.Memory?.Word,
            Tag = tagged && selection.Column is not null ? field : selection.Memory?.Tag,
            Features = further ?? [],
            NumberTags = tagged && batch.HasNumberTags,
        }.OrNull();
        var sentence = new JsonSentence(block, selection, new(words, field, further), batch);
        for (var lines = new Lines(block.Text.Span); lines.MoveNext();)
        {
            if (lines.Current.Length > 0)
            {
                sentence.Read(lines.Current);
                batch.EndSentence(lines.Next);
            }
        }
    }

    private static string TagField(Layout layout, Selection selection) =>
        selection.Column is { } named
            ? Named(layout, named)
            : Recalled(layout, selection.Memory?.Tag) ?? layout.Names[1];

    private static string Named(Layout layout, string name) =>
        layout.Fields is { } fields && !fields.Contains(name) && name.All(char.IsAsciiDigit)
        && HeaderNames.Find(fields, fields.Count, name) is >= 0 and int found
            ? fields[found]
            : name;

    private static string? Recalled(Layout layout, string? name) =>
        name is not null && layout.Names.Contains(name) ? name : null;

    /// <summary>Without a field called features, further columns are fields, by their names or places.</summary>
    private static string[]? FeatureFields(Layout layout, Selection selection) =>
        selection.Features.Count == 0 || layout.Fields is not { } fields || fields.Contains("features") ? null
        : selection.Memory?.Features is { } names
        && names.Count == selection.Features.Count
        && names.All(fields.Contains)
            ? [.. names]
        : selection.Features.All(n => n <= fields.Count && layout.Names.Skip(2).Contains(fields[n - 1]))
            ? [.. selection.Features.Select(number => fields[number - 1])]
        : null;

    /// <summary>What to ask the user, if no field is the tags' and several might be.</summary>
    private static string? Ambiguity(Layout layout, Selection selection) =>
        layout.Fields?.Contains(TagField(layout, selection)) == false
        && selection.Column is null
        && layout.Names.Skip(2).Where(IsTagName).ToArray() is [_, _, ..] lists
            ? $"give `column` one of {Quoting.Some(lists)}"
            : null;
}

/// <summary>The fields that a piece of work reads.</summary>
/// <param name="Features">Those of the further columns, or null if these are the lists in <c>features</c>.</param>
internal sealed record JsonFields(string Words, string Tags, string[]? Features);
