namespace Hmm.Inference;

/// <summary>Forward-backward on a sparse lattice with one sentence of any length, in the memory of a window.</summary>
/// <remarks>
/// A pass from the left keeps α at every cut, and one from the right the posteriors there. Those are all that a window
/// needs of the others, so a third pass gives the marginals in order.
/// </remarks>
internal sealed class WindowedSparseForwardBackward(SparseLattice lattice, int longest = 512)
{
    private readonly SparseForwardBackward graph = new(lattice);
    private readonly SentenceWindow[] windows = [.. SentenceWindow.Cut(new Slice(0, lattice.Length), longest)];

    /// <summary>The log of the sum over all paths.</summary>
    public double LogTotal() => Alphas()[^1][0];

    /// <summary>The marginals as [position, tag], a window at a time, if there is a path.</summary>
    public IEnumerable<(Slice Positions, ReadOnlyMemory<double> Marginals)> Pieces()
    {
        double[] marginals = new double[longest * lattice.Transitions.Tags];
        double[][] alphas = Alphas();
        double[][] posteriors = new double[alphas.Length][];
        posteriors[^1] = [1];
        for (int window = windows.Length - 1; window > 0; window--)
        {
            posteriors[window] = Run(window);
        }

        foreach (var (window, (positions, _, _)) in windows.Index())
        {
            Run(window);
            yield return (positions, marginals.AsMemory(0, positions.Length * lattice.Transitions.Tags));
        }

        double[] Run(int window)
        {
            graph.Forward(windows[window], alphas[window]);
            return graph.Backward(posteriors[window + 1], marginals);
        }
    }

    /// <returns>[cut, node], from the start to the stop.</returns>
    private double[][] Alphas()
    {
        double[][] alphas = new double[windows.Length + 1][];
        alphas[0] = [0];
        for (int window = 0; window < windows.Length; window++)
        {
            alphas[window + 1] = graph.Forward(windows[window], alphas[window]);
        }

        return alphas;
    }
}
