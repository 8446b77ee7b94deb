using System.Numerics.Tensors;

namespace Hmm.Inference;

/// <summary>Forward-backward on sentences of any length, in the memory of a few windows.</summary>
/// <remarks>
/// Once <see cref="Seams"/> has found α and β at every cut, each window is a short sentence with a start and a stop of
/// its own, and <see cref="DenseForwardBackward"/> takes eight at a time.
/// </remarks>
internal sealed class WindowedForwardBackward(DenseTransitions transitions, List<SentenceWindow> windows)
{
    private readonly Seams before = new(transitions, windows, reversed: false);
    private readonly Seams after = new(transitions, windows, reversed: true);
    private readonly int tags = transitions.Tags;

    /// <summary>Cuts sentences into windows, eight of which fit the cache.</summary>
    public static WindowedForwardBackward Over(DenseTransitions transitions, IEnumerable<Slice> sentences) =>
        new(transitions, [.. sentences.SelectMany(sentence => SentenceWindow.Cut(sentence, longest: 512))]);

    /// <summary>Has the weigher take the posteriors of every token.</summary>
    /// <returns>The log of the total weight of all paths; not finite if there is none.</returns>
    public double Run(
        DenseForwardBackward forwardBackward,
        ITokenWeigher weigher,
        DenseTransitionCounts? counts,
        CancellationToken cancellation
    ) => Steps(forwardBackward, weigher, counts, cancellation).Sum(step => step.Log);

    /// <summary>The same, a few windows at a time from left to right.</summary>
    /// <returns>The tokens whose posteriors have just been taken, and what they add to the log of the total.</returns>
    public IEnumerable<(Slice Tokens, double Log)> Steps(
        DenseForwardBackward forwardBackward,
        ITokenWeigher weigher,
        DenseTransitionCounts? counts,
        CancellationToken cancellation
    )
    {
        if (!before.Find(forwardBackward, weigher, cancellation) || !after.Find(forwardBackward, weigher, cancellation))
        {
            yield return (default, double.NegativeInfinity);
            yield break;
        }

        var edges = new WindowEdges(new Matrix(Matrix.Block, tags), new Matrix(Matrix.Block, tags));
        var inner = counts?.WithoutEnds();
        foreach (int[] some in Enumerable.Range(0, windows.Count).Chunk(Matrix.Block))
        {
            cancellation.ThrowIfCancellationRequested();
            int[] run = [.. some.OrderByDescending(window => windows[window].Tokens.Length)];
            Slice[] tokens = Array.ConvertAll(run, window => windows[window].Tokens);
            double log = 0;
            foreach (var (track, window) in run.Index())
            {
                before.Entry(window, edges.Starts[track]);
                after.Entry(window, edges.Stops[track]);
                log -= Cross(window, edges.Stops[track], counts);
            }

            log += forwardBackward.Run(transitions, weigher.Weigh(tokens), tokens, inner, edges);
            weigher.Take(tokens);
            yield return (Slice.Between(windows[some[0]].Tokens.Start, windows[some[^1]].Tokens.End), log);
        }
    }

    /// <summary>Counts the step out of a window, and into it if that is the start.</summary>
    /// <returns>The log of what its made-up stop adds to its total.</returns>
    private double Cross(int window, ReadOnlySpan<double> stop, DenseTransitionCounts? counts)
    {
        double total = TensorPrimitives.Dot(before[window], stop);
        if (counts is not null && windows[window].IsFirst)
        {
            AddShares(transitions.Weights[tags], after[window], counts.Ends[0]);
        }

        if (counts is not null && windows[window].IsLast)
        {
            AddShares(before[window], stop, counts.Ends[1]);
        }

        for (int from = 0; from < tags && counts is not null && !windows[window].IsLast; from++)
        {
            var row = counts.Inner[from];
            TensorPrimitives.MultiplyAdd(after[window + 1], before[window][from] / total, row, row);
        }

        return windows[window].IsLast ? 0 : Math.Log(total) + transitions.Shift;
    }

    private static void AddShares(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> sums)
    {
        double total = TensorPrimitives.Dot(left, right);
        for (int tag = 0; tag < sums.Length; tag++)
        {
            sums[tag] += left[tag] * right[tag] / total;
        }
    }
}
