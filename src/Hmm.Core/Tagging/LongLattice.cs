using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>Sums over the paths of a lattice with one long sentence, in the memory of a few windows.</summary>
internal sealed class LongLattice(Model model, Lattice lattice)
{
    private readonly WindowedMarginals? dense = lattice.Table is { } table
        ? new(lattice.Transitions.Dense, model.Tags.Count, lattice.Length, window => (table, window.Start))
        : null;

    private WindowedSparseForwardBackward Sparse => new(lattice.Listed(0).Lattice);

    /// <summary>The log of the sum, or negative infinity if there is no path.</summary>
    public double LogTotal() =>
        dense is null ? Sparse.LogTotal()
        : dense.LogTotal() is var total && double.IsFinite(total) ? total
        : lattice.ForwardBackward(0, default);

    /// <summary>The marginals as [position, tag], a piece at a time. Each is valid until the next.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Marginals()
    {
        int done = 0;
        foreach (var (positions, marginals) in dense?.Pieces() ?? Sparse.Pieces())
        {
            yield return dense is null && model.StatesPerTag > 1 ? ByTag(marginals.Span) : marginals;
            done = positions.End;
        }

        if (done < lattice.Length)
        {
            yield return Whole().AsMemory(done * model.Tags.Count);
        }
    }

    /// <summary>Only the whole lattice can take scores that lie too far apart for scaled probabilities.</summary>
    private double[] Whole()
    {
        double[] states = [];
        Buffers.Grow(ref states, (long)lattice.Length * model.States.Count);
        lattice.ForwardBackward(0, states);
        return ByTag(states);
    }

    private double[] ByTag(ReadOnlySpan<double> states)
    {
        double[] tags = new double[states.Length / model.StatesPerTag];
        Chains.ToTags(states, tags);
        return tags;
    }
}
