using System.Globalization;

namespace Hmm.Data;

/// <summary>The columns that a model was told to read, which it looks for again where no option names others.</summary>
/// <remarks>Each is a header or a field's name. In a file without those it is a number from 1.</remarks>
internal sealed record ColumnMemory
{
    private const string Prefix = "column:";

    public string? Word { get; init; }

    public string? Tag { get; init; }

    public string? Text { get; init; }

    public string? Sequence { get; init; }

    /// <summary>The names of the further columns, if they had any.</summary>
    public IReadOnlyList<string> Features { get; init; } = [];

    /// <summary>How many columns there were, if they went by number. Numbers mean nothing in another width.</summary>
    public int Width { get; init; }

    /// <summary>Whether JSON gave the tags as numbers.</summary>
    public bool NumberTags { get; init; }

    /// <summary>What a model file holds of it.</summary>
    public IEnumerable<(string Name, string[] Values)> Entries =>
        from entry in new (string Name, IEnumerable<string?> Values)[]
        {
            ("word", [Word]),
            ("tag", [Tag]),
            ("text", [Text]),
            ("sequence", [Sequence]),
            ("features", Features),
            ("width", [Width > 0 ? Width.ToString(CultureInfo.InvariantCulture) : null]),
            ("numberTags", [NumberTags ? "" : null]),
        }
        where entry.Values.FirstOrDefault() is not null
        select (Prefix + entry.Name, entry.Values.OfType<string>().ToArray());

    /// <returns>Null if the entries name no column.</returns>
    public static ColumnMemory? From(Dictionary<string, string[]> entries)
    {
        return entries.Count == 0 || !entries.Keys.Any(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            ? null
            : new ColumnMemory
            {
                Word = One("word"),
                Tag = One("tag"),
                Text = One("text"),
                Sequence = One("sequence"),
                Features = entries.GetValueOrDefault(Prefix + "features", []),
                Width = int.TryParse(One("width"), CultureInfo.InvariantCulture, out int width) ? width : 0,
                NumberTags = One("numberTags") is not null,
            };

        string? One(string name) => entries.GetValueOrDefault(Prefix + name)?.FirstOrDefault();
    }

    /// <summary>Null in place of a memory of nothing, so that a model that needs none stays in format 1.</summary>
    public ColumnMemory? OrNull() =>
        (Word ?? Tag ?? Text ?? Sequence) is null && Features.Count == 0 && !NumberTags ? null : this;
}
