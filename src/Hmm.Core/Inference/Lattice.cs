namespace Hmm.Inference;

/// <summary>
/// Every tagging of one sentence, with its log score. It knows scores only, not the model behind them.
/// </summary>
/// <remarks>A lattice is scratch memory: one thread fills it, asks it, and fills it again.</remarks>
internal abstract class Lattice
{
    /// <summary>The number of tokens.</summary>
    public abstract int Length { get; }

    /// <summary>Finds the best path.</summary>
    /// <returns>Its score, or negative infinity if there is no path.</returns>
    public abstract double Viterbi(Span<int> path);

    /// <summary>
    /// Sums over all paths, and fills <paramref name="marginals"/>, [position, tag], unless it is empty.
    /// </summary>
    /// <returns>The log of the sum, or negative infinity if there is no path.</returns>
    public abstract double Sum(Span<double> marginals);

    /// <summary>The same lattice as a graph, for the questions that need not be fast.</summary>
    public abstract Trellis ToTrellis();
}
