using System.Numerics.Tensors;

namespace Hmm.Inference;

/// <summary>Viterbi on dense scores: δ[t, j] = score[t, j] + maxᵢ (δ[t - 1, i] + transition[i, j]).</summary>
internal static class DenseViterbi
{
    /// <summary>Finds the path of the sentence whose scores start at row <paramref name="first"/>.</summary>
    /// <returns>Its score.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Run(DenseTransitions transitions, Matrix scores, int first, Matrix deltas, Span<int> path)
    {
        TensorPrimitives.Add(transitions.Logs[transitions.Tags], scores[first], deltas[0]);
        Span<int> contenders = stackalloc int[transitions.Tags + 1];
        for (int t = 1; t < path.Length; t++)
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

        // No back-pointer was kept: it is cheaper to find each again, along the winning path only.
        double total = double.NegativeInfinity;
        for (int t = path.Length - 1, next = transitions.Tags; t >= 0; t--)
        {
            TensorPrimitives.Add(deltas[t], transitions.LogsInto[next], deltas[t]);
            next = Distribution.Mode(deltas[t]);
            total = t == path.Length - 1 ? deltas[t][next] : total;
            path[t] = total > double.NegativeInfinity ? next : -1;
        }

        return total;
    }
}
