namespace Hmm.Contracts;

/// <summary>A stored corpus.</summary>
/// <param name="Id">A hash of its content and of how it was read.</param>
/// <param name="Names">The names that it was pushed under.</param>
/// <param name="Format">The format of its first file.</param>
/// <param name="Sentences">How many sentences it has.</param>
/// <param name="Tokens">How many tokens.</param>
/// <param name="CreatedAt">When it was first stored.</param>
public sealed record CorpusInfo(
    string Id,
    IReadOnlyList<string> Names,
    string Format,
    long Sentences,
    long Tokens,
    DateTime CreatedAt
)
{
    /// <summary>In the answer to an upload: what was recognised, and which sentences were left out.</summary>
    public IReadOnlyList<string>? Notes { get; init; }

    /// <summary>Its size in bytes, if that is known.</summary>
    public long? Bytes { get; init; }

    /// <summary>For a corpus in place, how many files it has. Its sentences and tokens are not counted.</summary>
    public int? Files { get; init; }

    /// <summary>In a list of corpora: the names of up to three files that it starts with.</summary>
    public IReadOnlyList<string>? FirstFiles { get; init; }
}

/// <summary>Makes a corpus of files that workers will read where they lie.</summary>
/// <param name="Addresses">Each s3://BUCKET/KEY or file:///PATH: a file, a folder, or a glob with * and **.</param>
public sealed record CorpusAddresses(IReadOnlyList<string> Addresses);
