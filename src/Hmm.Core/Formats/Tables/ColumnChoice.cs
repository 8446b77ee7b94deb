using System.Globalization;

namespace Hmm.Formats.Tables;

/// <summary>The columns of a table that one piece of work uses, from 0.</summary>
/// <param name="Read">Where tags are read; -1 for nowhere.</param>
/// <param name="Written">Where tags are written; -1 for a new column.</param>
internal readonly record struct ColumnChoice(int Word, int Read, int Written)
{
    public static ColumnChoice For(TextBlock block, Selection selection)
    {
        var layout = block.Layout;
        int tag = selection.Column is { } name ? Find(block, selection, name) : layout.TagColumn;
        int word =
            tag != layout.WordColumn ? layout.WordColumn
            : layout is { Columns: > 1, Names.Count: 0 } ? (tag + 1 < layout.Columns ? tag + 1 : 0)
            : throw block.Error(0, $"column {tag + 1} holds the words. Choose another `column`.");
        if (IsInput(block, selection, tag))
        {
            tag = selection.Column is null || !selection.UsesTags ? -1 : throw InputAndTag(block, tag);
        }

        if (tag < 0 && selection.Tags == TagUse.Required)
        {
            throw block.Error(0, "there are words but no tags. Add a column of tags, or name the `format`.");
        }

        bool replaces = selection.Column is not null || selection.Replacing || HoldsOwnTags(layout, selection);
        return new ColumnChoice(word, selection.Tags == TagUse.Ignored ? -1 : tag, replaces ? tag : -1);
    }

    /// <summary>Whether a column is one of the further ones, all of which must be there.</summary>
    public static bool IsInput(TextBlock block, Selection selection, int column)
    {
        bool found = false;
        for (int f = 0; f < selection.Features.Count; f++)
        {
            int number = selection.Features[f];
            found |=
                number <= block.Layout.Columns
                    ? number == column + 1
                    : throw block.Error(
                        0,
                        $"column {number} is to be read as a feature, and there are only {block.Layout.Columns}. "
                            + "Add it, or check `features`."
                    );
        }

        return found;
    }

    public static HmmException InputAndTag(TextBlock block, int column) =>
        block.Error(
            0,
            $"column {column + 1} is read as a feature, so it cannot hold the tags too. Choose another `column`."
        );

    /// <summary>Says which columns are used.</summary>
    public static string Explain(TextBlock block, Selection selection)
    {
        var layout = block.Layout;
        var (word, tag, _) = For(block, selection with { Tags = TagUse.Optional, Replacing = true });
        return $"words in {Name(word)}" + (tag < 0 ? "" : $", tags in {Name(tag)}");

        string Name(int column) =>
            layout.Names.Count > 0 ? Quoting.Quote(layout.Names[column]) : $"column {column + 1} of {layout.Columns}";
    }

    /// <returns>The column that the user named, or -1 if it is one for tagging to add.</returns>
    private static int Find(TextBlock block, Selection selection, string name)
    {
        var layout = block.Layout;
        for (int column = 0; column < layout.Names.Count; column++)
        {
            if (layout.Names[column].Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return column;
            }
        }

        bool numeric = int.TryParse(name, CultureInfo.InvariantCulture, out int number);
        bool isNew = numeric ? number == layout.Columns + 1 : layout.Names.Count > 0;
        string headers = layout.Names.Count > 0 ? $", or one of {Quoting.Some(layout.Names, 20)}" : "";
        return numeric && number > 0 && number <= layout.Columns ? number - 1
            : isNew && selection.Tags != TagUse.Required ? -1
            : throw block.Error(
                0,
                $"there is no column {Quoting.Quote(name)}. Give `column` a number up to {layout.Columns}{headers}."
            );
    }

    private static bool HoldsOwnTags(Layout layout, Selection selection) =>
        selection.Writing is { } tags
        && 2 * layout.SampleTags.Count(tag => tag is "_" or "" || tags.Find(tag) >= 0) > layout.SampleTags.Count;
}
