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
}
