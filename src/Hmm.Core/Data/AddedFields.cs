namespace Hmm.Data;

/// <summary>The fields that tagging adds to a row, which are known before the first row is read.</summary>
/// <param name="Prefix">What goes before each of their names.</param>
internal sealed record AddedFields(string Prefix, bool Spans, bool Marginals, bool Nbest)
{
    public bool Confidence { get; init; }

    /// <summary>The tags' field as the user named it, if they did.</summary>
    public string? Column { get; init; }

    /// <summary>Whether every tag is an integer.</summary>
    public bool Integers { get; init; }

    /// <summary>The columns that the model remembers.</summary>
    public ColumnMemory? Memory { get; init; }

    /// <summary>Those of a document, without the prefix, in the order in which they are written.</summary>
    public IEnumerable<string> OfDocument => ["tokens", "tags", "offsets", "sentenceStarts", .. Optional];

    /// <summary>Those that are there only for some models and options.</summary>
    public IEnumerable<string> Optional =>
        new[]
        {
            Spans ? "spans" : null,
            Confidence ? "confidence" : null,
            Marginals ? "marginals" : null,
            Nbest ? "nbest" : null,
        }.OfType<string>();

    /// <summary>Whether tags are written as numbers, which they are if they are read or were learnt as such.</summary>
    public bool WritesNumbers(bool readsNumbers) => Integers && (readsNumbers || Memory is { NumberTags: true });
}
