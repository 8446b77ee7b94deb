using System.Globalization;
using Hmm.Formats.Tables;

namespace Hmm.Formats.Readings;

/// <summary>The columns of a table of readings that one piece of work uses, from 0. -1 is none.</summary>
internal sealed record ObservedColumns(int[] Readings, int Word, int Tag, int Sequence)
{
    private static readonly string[] TagNames = [.. HeaderNames.TagNames, "class", "activity", "target"];

    public static ObservedColumns For(TextBlock block, Selection selection)
    {
        var (layout, wanted) = (block.Layout, selection.Readings);
        int[] readings = wanted is null ? [] : Resolve(block, wanted);
        int sequence = layout.SentenceColumn >= 0 ? layout.SentenceColumn : Named(layout, wanted?.SequenceColumn);
        bool wordless = layout.Format == ReadingsReader.Name || readings.Contains(layout.WordColumn);
        int word = wordless ? -1 : layout.WordColumn;
        int[] inputs = [.. readings, sequence, .. selection.Features.Select(number => number - 1)];
        int tag = selection.Tags == TagUse.Ignored ? -1 : FindTag(block, selection, inputs, word);
        if (wanted is { WithWords: true, IsRequest: false } && (word < 0 || word == tag))
        {
            throw block.Error(0, "the model reads words beside its readings, and there are none. Give `wordColumn`.");
        }

        return new ObservedColumns(readings, wanted?.WithWords == true && word != tag ? word : -1, tag, sequence);
    }

    /// <returns>The column with a name, in any case, or else with that number; -1 if there is none.</returns>
    public static int Find(Layout layout, string name) =>
        Named(layout, name) is >= 0 and int named ? named
        : int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int n) && n <= layout.Columns ? n - 1
        : -1;

    public static string Lacks(Layout layout, string name) =>
        $"there is no column {Quoting.Quote(name)}. "
        + (layout.Names.Count > 0 ? $"There are {Quoting.Some(layout.Names, 12)}." : $"There are {layout.Columns}.");

    /// <summary>A column's header, or else its number.</summary>
    public static string NameOf(Layout layout, int column) =>
        layout.Names.ElementAtOrDefault(column) is [_, ..] name ? name : FormattableString.Invariant($"{column + 1}");

    /// <summary>What a model is to remember of them.</summary>
    public ReadingSchema Schema(Layout layout, ReadingSchema wanted) =>
        new([.. Readings.Select(column => NameOf(layout, column))], WithWords: Word >= 0)
        {
            SequenceColumn = layout.Names.ElementAtOrDefault(Sequence),
            TagColumn = layout.Names.ElementAtOrDefault(Tag),
            AreCounts = wanted.AreCounts,
        };

    private static int Named(Layout layout, string? name)
    {
        var names = layout.Names.Select(Spelling.Compose).ToList();
        name = name is null ? null : Spelling.Compose(name);
        return names.IndexOf(name!) is >= 0 and int exact
            ? exact
            : names.FindIndex(other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    private static int[] Resolve(TextBlock block, ReadingSchema wanted)
    {
        var layout = block.Layout;
        string remedy = wanted.IsRequest ? "Check `observe`." : "Add it, since the model reads it.";
        int[] columns = [.. wanted.Columns.SelectMany(Run)];
        return columns.Length <= ReadingSchema.MaxColumns && columns.Distinct().Count() == columns.Length
            ? columns
            : throw block.Error(0, $"`observe` has a column twice, or over {ReadingSchema.MaxColumns}. Name fewer.");

        IEnumerable<int> Run(string name)
        {
            if (Find(layout, name) >= 0 || !wanted.IsRequest || name.Split("..") is not [var from, var to])
            {
                return [One(name)];
            }

            var (first, last) = (One(from.Trim()), One(to.Trim()));
            return first <= last
                ? Enumerable.Range(first, last - first + 1)
                : throw block.Error(0, $"{Quoting.Quote(to)} comes before {Quoting.Quote(from)}. Turn the run round.");
        }

        int One(string name) =>
            Find(layout, name) is >= 0 and int column
                ? column
                : throw block.Error(0, $"{Lacks(layout, name)} {remedy}");
    }

    private static int FindTag(TextBlock block, Selection selection, int[] inputs, int word)
    {
        var layout = block.Layout;
        if (selection.Column is { } name)
        {
            int given = Find(layout, name);
            return given < 0 ? throw block.Error(0, $"{Lacks(layout, name)} Check `column`.")
                : inputs.Contains(given) ? throw ColumnChoice.InputAndTag(block, given)
                : given;
        }

        int[] candidates =
        [
            Named(layout, selection.Readings?.TagColumn),
            HeaderNames.IndexOfAny([.. layout.Names.Select(HeaderNames.Key)], TagNames),
            layout.TagColumn == word ? -1 : layout.TagColumn,
        ];
        int tag = candidates.Except([-1, .. inputs]).FirstOrDefault(-1);
        return tag >= 0 || selection.Tags != TagUse.Required || selection.Readings is null
            ? tag
            : throw block.Error(0, "there are readings, but no column is known to hold tags. Name it with `column`.");
    }
}
