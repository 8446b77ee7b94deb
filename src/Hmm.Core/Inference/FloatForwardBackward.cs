namespace Hmm.Inference;

/// <summary>Forward-backward in floats, which have twice the lanes of doubles. Its results are doubles.</summary>
/// <remarks>
/// Floats lack the range of probabilities, so the lattice has every weight raised to <see cref="FloatWeights.Floor"/>.
/// It yields the gradient of the log-likelihood, and a count is that times the true weight. So zeros stay zeros, and
/// the smallest probabilities keep their digits. The gradient times what was added to the weights is the excess: the
/// posterior of the paths that the floor made up, which tells whether the result can be trusted.
/// </remarks>
internal sealed class FloatForwardBackward(int tags)
{
    /// <summary>Past this excess, doubles must be used. An impossible sentence adds at least 1.</summary>
    private const double MaxExcess = 0.05;

    /// <summary>A tag that is expected less often than this may owe it all to the floor.</summary>
    private const double MinVisits = 1e-4;

    private readonly FloatLattice lattice = new(tags, PackedSentences.Tracks);

    /// <summary>Finds the expected counts of some sentences. After a failure, they are of no use.</summary>
    /// <param name="emissions">[word, tag]: the weights.</param>
    /// <param name="emitted">Takes the counts of each of the sentences' rows.</param>
    /// <param name="counts">Takes those of the transitions.</param>
    /// <returns>The log of the total weight of all paths; null if floats cannot hold the lattice.</returns>
    public double? Run(
        DenseTransitions transitions,
        Matrix emissions,
        PackedSentences sentences,
        Matrix emitted,
        DenseTransitionCounts counts,
        CancellationToken cancellation
    )
    {
        Raise(transitions.Weights, lattice.OutOf);
        Raise(transitions.WeightsInto, lattice.Into);
        double total = lattice.Weights.Load(emissions, sentences.Words, sentences.Uses);
        int first = 0;
        foreach (int[] live in sentences.Groups)
        {
            cancellation.ThrowIfCancellationRequested();
            int length = live.Sum();
            total += lattice.Sum(live, sentences.Rows.AsSpan(first, length), counts.Inner, counts.Ends);
            total += transitions.Shift * (length + live[0]);
            first += length;
        }

        double[] visits = new double[emitted.Width];
        double excess = lattice.Weights.Count(emissions, sentences.Words, emitted, visits) + Count(transitions, counts);
        return Math.Abs(excess) < MaxExcess && visits.Take(tags).Min() > MinVisits ? total - excess : null;
    }

    private static void Raise(Matrix weights, FloatMatrix raised)
    {
        for (int row = 0; row < weights.Rows; row++)
        {
            for (int column = 0; column < weights.Columns; column++)
            {
                raised[row][column] = Math.Max(FloatWeights.Floor, (float)weights[row, column]);
            }
        }
    }

    /// <summary>Turns the gradients of the starts and stops into counts. Those of the steps stay as they are.</summary>
    /// <returns>The excess of them all.</returns>
    private double Count(DenseTransitions transitions, DenseTransitionCounts counts)
    {
        double excess = 0;
        for (int tag = 0; tag < tags; tag++)
        {
            for (int next = 0; next < tags; next++)
            {
                excess += counts.Inner[tag, next] * (lattice.OutOf[tag][next] - transitions.Weights[tag, next]);
            }

            var (start, stop) = (transitions.Weights[tags, tag], transitions.WeightsInto[tags, tag]);
            excess += counts.Ends[0, tag] * (lattice.OutOf[tags][tag] - start);
            excess += counts.Ends[1, tag] * (lattice.Into[tags][tag] - stop);
            counts.Ends[0, tag] *= start;
            counts.Ends[1, tag] *= stop;
        }

        return excess;
    }
}
