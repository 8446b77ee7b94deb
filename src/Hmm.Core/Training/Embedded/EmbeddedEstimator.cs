using Hmm.Models.Embedded;
using Hmm.Models.Markov;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Embedded;

/// <summary>The M-step of an HMM over vectors: each state's mean, and its shares of the shapes and endings.</summary>
/// <param name="spellingPrior">The pseudo-count of each shape and ending in each state.</param>
internal sealed class EmbeddedEstimator(double spellingPrior) : IEstimator<Emissions>
{
    public void Pack(Packer packer) => packer.Value(spellingPrior);

    /// <remarks>A state that nothing reaches has no evidence, and stays as it was.</remarks>
    public Emissions Maximise(Emissions old, ExpectedCounts counts)
    {
        var (given, sums) = ((EmbeddedEmissions)old, (VectorSums)((DenseExpectedCounts)counts).Emissions);
        var (means, spellings, shares) = (given.Means.Clone(), given.Spellings.Clone(), new double[given.States]);
        for (int state = 0; state < given.States; state++)
        {
            shares[state] = Share(sums.Spellings, ..Spelling.Shapes, state, spellings);
            Share(sums.Spellings, Spelling.Shapes.., state, spellings);
            double tokens = sums.Terms[means.Columns + 1, state];
            for (int dimension = 0; dimension < means.Columns && tokens > 1e-100; dimension++)
            {
                means[state, dimension] = sums.Terms[dimension, state] / tokens;
            }
        }

        Distribution.Normalise(shares);
        return given with { Means = means, Spellings = spellings, Shares = shares };
    }

    public double LogPrior(Emissions parameters) =>
        spellingPrior * ((EmbeddedEmissions)parameters).Spellings.Cells().Sum(cell => Math.Log(cell.Value));

    /// <summary>Makes one state's counts in some rows into probabilities.</summary>
    /// <returns>Their sum.</returns>
    private double Share(Matrix counts, Range rows, int state, Matrix probabilities)
    {
        var (first, length) = rows.GetOffsetAndLength(counts.Rows);
        double total = Enumerable.Range(first, length).Sum(row => counts[row, state]);
        for (int row = first; row < first + length && total > 0; row++)
        {
            double share = (counts[row, state] + spellingPrior) / (total + (length * spellingPrior));
            probabilities[row, state] = share < MatrixEstimator.MinProbability ? 0 : share;
        }

        return total;
    }
}
