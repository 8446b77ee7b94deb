namespace Hmm.Data;

/// <summary>What a model remembers of its training input, so that it reads later input the same way.</summary>
/// <remarks>
/// Beside the field and the further columns, it packs only what it has, as named lists of texts. A schema with none of
/// those has the bytes of model format 1.
/// </remarks>
/// <param name="Field">The CoNLL-U field that its tags came from, if they came from one.</param>
/// <param name="Features">The further columns that it reads, numbered from 1.</param>
internal sealed record InputSchema(string? Field, IReadOnlyList<int> Features) : IPackable
{
    /// <summary>Stands where the field's length would, which is never negative.</summary>
    private const int NamedEntries = -1;

    public static InputSchema Plain { get; } = new(null, []);

    /// <summary>The columns of numbers that it reads, if it reads any.</summary>
    public ReadingSchema? Readings { get; init; }

    /// <summary>The token that stands for "not observed", if one does.</summary>
    public string? Missing { get; init; }

    /// <summary>The columns of words, tags and features that it was told to read, if it was.</summary>
    public ColumnMemory? Columns { get; init; }

    /// <summary>Whether it holds more than model format 1 has room for.</summary>
    public bool IsExtended => Entries().Count > 0;

    public static InputSchema Unpack(Unpacker unpacker)
    {
        Dictionary<string, string[]> entries = [];
        for (bool extended = unpacker.Skip(NamedEntries); extended && unpacker.Flag();)
        {
            entries[unpacker.Text()] = unpacker.Texts();
        }

        string field = unpacker.Text();
        int[] features = unpacker.Array<int>();
        Unpacker.Require(features.Length == 0 || features.Min() > 0, "feature columns");
        return new InputSchema(field.Length > 0 ? field : null, features)
        {
            Missing = One("missing"),
            Columns = ColumnMemory.From(entries),
            Readings = entries.GetValueOrDefault("observe") is [_, ..] columns
                ? new ReadingSchema(columns, One("withWords") is not null, One("sequence"), One("readingTag"))
                {
                    AreCounts = One("counts") is not null,
                }
                : null,
        };

        string? One(string name) => entries.GetValueOrDefault(name)?.FirstOrDefault();
    }

    /// <returns>The id of the <see cref="Missing"/> token among some words, or -1.</returns>
    public int MissingIn(Vocabulary words) => Missing is null ? -1 : words.Find(Spelling.Compose(Missing));

    public void Pack(Packer packer)
    {
        if (Entries() is [_, ..] entries)
        {
            packer.Value(NamedEntries);
            foreach (var (name, values) in entries)
            {
                packer.Flag(true);
                packer.Text(name);
                packer.Texts(values);
            }

            packer.Flag(false);
        }

        packer.Text(Field ?? "");
        packer.Array<int>([.. Features]);
    }

    private List<(string Name, string[] Values)> Entries()
    {
        List<(string, string[])> entries = [.. Columns?.Entries ?? []];
        Add("missing", Missing);
        Add("observe", [.. Readings?.Columns ?? []]);
        Add("withWords", Readings?.WithWords == true ? "" : null);
        Add("counts", Readings?.AreCounts == true ? "" : null);
        Add("sequence", Readings?.SequenceColumn);
        Add("readingTag", Readings?.TagColumn);
        return entries;

        void Add(string name, params ReadOnlySpan<string?> values)
        {
            if (values is [not null, ..])
            {
                entries.Add((name, values.ToArray())!);
            }
        }
    }
}
