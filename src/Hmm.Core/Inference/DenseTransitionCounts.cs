namespace Hmm.Inference;

/// <summary>Expected first-order transition counts, as <see cref="DenseForwardBackward"/> gathers them.</summary>
internal sealed class DenseTransitionCounts(int tags)
{
    /// <summary>
    /// [from, to]: Σₜ α[t, from] · message[t + 1, to], which lacks the transition's own weight as a factor.
    /// </summary>
    public Matrix Inner { get; private init; } = new(Matrix.Pad(tags), tags);

    /// <summary>The counts of the first tags, then of the last.</summary>
    public Matrix Ends { get; } = new(2, tags);

    /// <summary>Counts that add to these same steps, for windows whose ends are not those of a sentence.</summary>
    public DenseTransitionCounts WithoutEnds() => new(tags) { Inner = Inner };

    /// <summary>The counts as [from, to], with the start as the last row and the stop as the last column.</summary>
    public Matrix ToTable(DenseTransitions transitions)
    {
        var table = new Matrix(tags + 1, tags + 1);
        for (int from = 0; from < tags; from++)
        {
            for (int to = 0; to < tags; to++)
            {
                table[from, to] = Inner[from, to] * transitions.Weights[from, to];
            }

            table[tags, from] = Ends[0, from];
            table[from, tags] = Ends[1, from];
        }

        return table;
    }
}

/// <summary>Adds up first-order transitions in a table of [from, to].</summary>
internal sealed record TransitionTally(Matrix Table) : ITransitionCounter
{
    public void Count(int before, int previous, int tag, double probability) => Table[previous, tag] += probability;
}
