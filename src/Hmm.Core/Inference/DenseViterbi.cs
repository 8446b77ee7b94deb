using System.Numerics.Tensors;

namespace Hmm.Inference;

/// <summary>Viterbi on dense scores: δ[t, j] = score[t, j] + maxᵢ (δ[t - 1, i] + transition[i, j]).</summary>
internal static class DenseViterbi
{
    /// <summary>Finds the path of the sentence whose scores start at row <paramref name="first"/>.</summary>
    /// <returns>Its score.</returns>
    public static double Run(DenseTransitions transitions, Matrix scores, int first, Matrix deltas, Span<int> path)
    {
        Forward(transitions, transitions.Logs[transitions.Tags], scores, new Slice(first, path.Length), deltas);
        return Backtrace(transitions, deltas, transitions.Tags, path);
    }

    /// <summary>Fills δ for some rows of scores.</summary>
    /// <param name="entry">The score of the best path into each tag of the first of them.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Forward(
        DenseTransitions transitions,
        ReadOnlySpan<double> entry,
        Matrix scores,
        Slice rows,
        Matrix deltas
    )
    {
        var (first, length) = rows;
        TensorPrimitives.Add(entry, scores[first], deltas[0]);
        Span<int> contenders = stackalloc int[transitions.Tags + 1];
        for (int t = 1; t < length; t++)
        {
            // A tag that trails the leader by more than any transition can make up is passed over.
            var previous = deltas[t - 1];
            int leader = contenders[0] = Distribution.Mode(previous);
            double[] advantage = transitions.AdvantageOver(leader);
            int count = 1;
            for (int i = 0; i < previous.Length; i++)
            {
                contenders[count] = i;
                count += previous[i] + advantage[i] > previous[leader] ? 1 : 0;
            }

            deltas.From(t).SetMaxPlus(contenders[..count], previous, transitions.Logs.From(0), scores.From(first + t));
        }
    }

    /// <summary>Finds the best path that goes on to a given tag, or to the stop.</summary>
    /// <returns>Its score, with that last step.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Backtrace(DenseTransitions transitions, Matrix deltas, int next, Span<int> path)
    {
        int last = Source(transitions, deltas[path.Length - 1], next);
        double total = deltas[path.Length - 1, last] + transitions.LogsInto[next, last];
        for (int t = path.Length - 1; t >= 0; t--)
        {
            path[t] = total > double.NegativeInfinity ? next = Source(transitions, deltas[t], next) : -1;
        }

        return total;
    }

    /// <summary>The first of the best tags to come from.</summary>
    /// <remarks>No back-pointer is kept: it is cheaper to find each again, along the winning path only.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Source(DenseTransitions transitions, ReadOnlySpan<double> delta, int next)
    {
        var steps = transitions.LogsInto[next];
        var (best, source) = (double.NegativeInfinity, 0);
        for (int tag = 0; tag < delta.Length; tag++)
        {
            if (delta[tag] + steps[tag] > best)
            {
                (best, source) = (delta[tag] + steps[tag], tag);
            }
        }

        return source;
    }
}
