namespace Hmm.Formats.Documents;

/// <summary>Writes rows with the fields of a tagged document added to their own.</summary>
internal abstract class TaggedRowWriter(Target target) : RowWriter(target)
{
    private Slice[] words = [];

    protected DocumentTagging Tagging { get; } = new();

    /// <summary>The added fields, each with its name in the output.</summary>
    protected (string Field, string Name)[] Added =>
        field ??= [.. Adding.OfDocument.Select(name => (name, Adding.Prefix + name))];

    /// <summary>The names of a row's own fields. Columns with no header are called by their numbers.</summary>
    protected string[] OwnNames =>
        field ??=
            Layout.Names.Count > 0 ? [.. Layout.Names]
            : Layout.TextColumn < 0 ? ["text"]
            :
            [
                .. Enumerable
                    .Range(0, Layout.Columns)
                    .Select(column => column == Layout.TextColumn ? "text" : $"column{column + 1}"),
            ];

    protected bool IsJson => Layout is { Format: "documents", TextColumn: < 0 };

    public static string Clash(string name) =>
        $"this row has a field {Quoting.Quote(name)} of its own, which tagging would overwrite. "
        + "Give the new fields a `prefix`, such as hmm_.";

    protected sealed override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        var document = Current;
        Buffers.Grow(ref words, sentence.Length);
        for (int i = 0; i < sentence.Length; i++)
        {
            words[i] = document.Within(sentence.Tokens[i].Word);
        }

        Tagging.Add(Batch.Bytes(document.Text), words.AsSpan(0, sentence.Length), annotation);
    }

    /// <summary>Refuses to write over a row's own field.</summary>
    protected void RequireFree(string name, int offset)
    {
        foreach (var added in Added)
        {
            if (added.Name == name)
            {
                throw Block.Error(offset, Clash(name));
            }
        }
    }
}
