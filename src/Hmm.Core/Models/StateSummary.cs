namespace Hmm;

/// <summary>One state of an HMM, as people read it.</summary>
/// <param name="Name">The state, which is a tag unless tags have several states each.</param>
/// <param name="Share">The share of the training rows that it holds; without any, of a long run.</param>
/// <param name="Stay">How many rows it is expected to last once it is entered; null if it is never left.</param>
/// <param name="Means">The mean of each column; none if it emits symbols.</param>
/// <param name="Spreads">The standard deviation of each column.</param>
public sealed record StateSummary(
    string Name,
    double Share,
    double? Stay,
    IReadOnlyList<double> Means,
    IReadOnlyList<double> Spreads
);
