using System.Globalization;

namespace Hmm.Formats.Tables;

/// <summary>The columns of a table that one piece of work uses, from 0.</summary>
/// <param name="Read">Where tags are read; -1 for nowhere.</param>
/// <param name="Written">Where tags are written; -1 for a new column.</param>
internal readonly record struct ColumnChoice(int Word, int Read, int Written)
{
    /// <summary>The further columns.</summary>
    public int[] Features { get; private init; } = [];

    /// <summary>Those that the options name; or else those that the model remembers; or else the layout's.</summary>
    /// <param name="batch">Is told what a model that is trained on it should remember.</param>
    public static ColumnChoice For(TextBlock block, Selection selection, SentenceBatch? batch = null)
    {
        var (layout, memory) = (block.Layout, selection.Memory);
        int word = (layout.NamedWords ? null : Recall(layout, memory, memory?.Word)) ?? layout.WordColumn;
        int usual = layout.TagColumn == word ? -1 : layout.TagColumn;
        int tag =
            selection.Column is { } name ? Find(block, selection, name)
            : Recall(layout, memory, memory?.Tag) is { } known && known != word ? known
            : usual;
        word =
            tag != word ? word
            : layout is { Columns: > 1, Names.Count: 0, NamedWords: false } ? (tag + 1 < layout.Columns ? tag + 1 : 0)
            : throw block.Error(0, $"column {tag + 1} holds the words. Choose another `column`.");
        int[] features = FeaturesOf(block, selection);
        if (features.Contains(tag))
        {
            tag = selection.Column is null || !selection.UsesTags ? -1 : throw InputAndTag(block, tag);
        }

        if (tag < 0 && selection.Tags == TagUse.Required)
        {
            string remedy =
                layout.Format == "lists"
                    ? $"Give `column` one of {Quoting.Some(layout.Names.Where((_, column) => column != word))}"
                    : "Add a column of tags, or name the `format`";
            throw block.Error(0, $"there are words but no tags. {remedy}.");
        }

        // Parquet's own columns are copied, and spans in a notation of their own are never rewritten.
        bool replaces =
            (selection.Column is not null || selection.Replacing || HoldsOwnTags(layout, selection, tag))
            && layout.SpanColumns?.Contains(tag) != true
            && (layout.Container != Containers.FileText.Parquet || selection.Writing is null);
        var choice = new ColumnChoice(word, selection.Tags == TagUse.Ignored ? -1 : tag, replaces ? tag : -1)
        {
            Features = features,
        };
        batch?.Memory = choice.Remember(layout, selection);
        return choice;
    }

    /// <summary>The further columns, all of which must be there.</summary>
    public static int[] FeaturesOf(TextBlock block, Selection selection)
    {
        var (layout, names) = (block.Layout, selection.Memory?.Features ?? []);
        int[] features = new int[selection.Features.Count];
        for (int f = 0; f < features.Length; f++)
        {
            features[f] = (f < names.Count ? Recall(layout, selection.Memory, names[f]) : null)
                ?? selection.Features[f] - 1;
            if (features[f] >= layout.Columns)
            {
                throw block.Error(
                    0,
                    $"column {features[f] + 1} is to be read as a feature, and there are only {layout.Columns}. "
                        + "Add it, or check `features`."
                );
            }
        }

        return features;
    }

    public static HmmException InputAndTag(TextBlock block, int column) =>
        block.Error(
            0,
            $"column {column + 1} is read as a feature, so it cannot hold the tags too. Choose another `column`."
        );

    /// <summary>Says which columns are used.</summary>
    public static string Explain(TextBlock block, Selection selection)
    {
        var (word, tag, _) = For(block, selection with { Tags = TagUse.Optional, Replacing = true });
        return $"words in {Name(block.Layout, word)}" + (tag < 0 ? "" : $", tags in {Name(block.Layout, tag)}");
    }

    public static string Name(Layout layout, int column) =>
        layout.Names.Count > 0 ? Quoting.Quote(layout.Names[column]) : $"column {column + 1} of {layout.Columns}";

    /// <returns>The column that a model remembers, if this file has it.</returns>
    private static int? Recall(Layout layout, ColumnMemory? memory, string? name) =>
        name is not null
        && HeaderNames.Find(layout.Names, memory!.Width == layout.Columns ? layout.Columns : 0, name)
            is >= 0
                and int column
            ? column
            : null;

    /// <returns>The column that the user named, or -1 if it is one for tagging to add.</returns>
    private static int Find(TextBlock block, Selection selection, string name)
    {
        var layout = block.Layout;
        bool isNew = int.TryParse(name, CultureInfo.InvariantCulture, out int number)
            ? number == layout.Columns + 1
            : layout.Names.Count > 0;
        return HeaderNames.Find(layout.Names, layout.Columns, name) is >= 0 and int column ? column
            : isNew && selection.Tags != TagUse.Required ? -1
            : throw block.Error(0, HeaderNames.Lacks(layout.Names, layout.Columns, name, "`column`"));
    }

    private static bool HoldsOwnTags(Layout layout, Selection selection, int column)
    {
        var sample =
            column == layout.TagColumn || column < 0
                ? layout.SampleTags
                : layout.FirstRow?.Skip(column).Take(1).ToList() ?? [];
        return selection.Writing is { } tags
            && 2 * sample.Count(tag => tag is "_" or "" || tags.Find(tag) >= 0) > sample.Count;
    }

    /// <summary>
    /// Only what the user named is remembered, and of numbers only those that would not be found again.
    /// </summary>
    private ColumnMemory? Remember(Layout layout, Selection selection)
    {
        bool named = layout.Names.Count > 0;
        bool toldTag =
            Read >= 0 && (layout.NamedWords || (selection.Column is not null && (named || Read != layout.TagColumn)));
        var memory = new ColumnMemory
        {
            Word = layout.NamedWords ? NameOf(Word) : null,
            Tag = toldTag ? NameOf(Read) : null,
            Sequence = layout.NamedSequence ? NameOf(layout.SentenceColumn) : null,
            Features = named ? Array.ConvertAll(Features, NameOf) : [],
            Width = named ? 0 : layout.Columns,
        };
        return memory.OrNull() ?? selection.Memory;

        string NameOf(int column) => named ? layout.Names[column] : (column + 1).ToString(CultureInfo.InvariantCulture);
    }
}
