namespace Hmm.Persistence.Schema;

internal sealed class ModelRow
{
    public required string Name { get; set; }

    /// <summary>The highest number ever given to a version, so that none is given twice.</summary>
    public int LastVersion { get; set; }

    public int? ServedVersion { get; set; }
}

internal sealed class VersionRow
{
    public long Id { get; set; }
    public required string Model { get; set; }

    /// <summary>Null only inside the transaction that stores it.</summary>
    public int? Version { get; set; }

    /// <summary>Whether it has been served and not rolled back, so that a rollback may return to it.</summary>
    public bool Published { get; set; }

    public required string Kind { get; set; }
    public int Tags { get; set; }
    public long? JobId { get; set; }
    public string? Corpus { get; set; }
    public string? Options { get; set; }
    public double? DevScore { get; set; }
    public string? ModelLabelled { get; set; }
    public string? Teacher { get; set; }
    public DateTime CreatedAt { get; set; }
    public long Bytes { get; set; }
}

/// <summary>The compiled model, apart from its version so that changing the one never rewrites the other.</summary>
internal sealed class ModelFileRow
{
    public long VersionId { get; set; }
    public required byte[] Data { get; set; }
}

/// <summary>
/// P(tag | previous) where ngram is 2, and P(tag | previous2, previous) where it is 3. Null is the boundary.
/// </summary>
internal sealed record TransitionEntry(
    long VersionId,
    int Ngram,
    string? Previous2,
    string? Previous,
    string? Tag,
    double? Count,
    double Probability
);

internal sealed record EmissionEntry(long VersionId, string Tag, string Word, double? Count, double Probability);

internal sealed record WeightEntry(long VersionId, string Feature, string Tag, double Weight);
