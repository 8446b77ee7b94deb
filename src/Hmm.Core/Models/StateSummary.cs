namespace Hmm;

/// <summary>One state of an HMM, as people read it.</summary>
public sealed record StateSummary
{
    internal StateSummary(string name, double share, double? stay) => (Name, Share, Stay) = (name, share, stay);

    /// <summary>The state, which is a tag unless tags have several states each.</summary>
    public string Name { get; }

    /// <summary>The share of the training rows that it holds; without any, of a long run.</summary>
    public double Share { get; }

    /// <summary>How many rows it is expected to last once it is entered; null if it is never left.</summary>
    public double? Stay { get; }

    /// <summary>The mean of each column; none if it emits symbols.</summary>
    public IReadOnlyList<double> Means { get; internal init; } = [];

    /// <summary>The standard deviation of each column.</summary>
    public IReadOnlyList<double> Spreads { get; internal init; } = [];
}
