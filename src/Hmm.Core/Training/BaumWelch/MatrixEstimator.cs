using System.Numerics.Tensors;
using Hmm.Models.Markov;

namespace Hmm.Training.BaumWelch;

/// <summary>The M-step of a full table: each transition gets its share of the counts and the prior.</summary>
/// <param name="prior">The pseudo-count of each transition; null for none.</param>
internal sealed class MatrixEstimator(Matrix? prior) : IEstimator<MarkovChain>
{
    /// <summary>Smaller probabilities become 0, since their products are denormal, and those are slow.</summary>
    public const double MinProbability = 1e-60;

    public static MatrixEstimator Unpack(Unpacker unpacker)
    {
        Unpacker.Require(unpacker.Flag(), "estimator");
        return new(unpacker.Optional(Matrix.Unpack));
    }

    /// <summary>The same pseudo-count for every transition of a chain, with or without a stop.</summary>
    public static Matrix Flat(int states, double count, bool stops = false)
    {
        var prior = new Matrix(states + 1, states + 1);
        for (int from = 0; from <= states; from++)
        {
            prior[from][..(stops && from < states ? states + 1 : states)].Fill(count);
        }

        return prior;
    }

    /// <summary>Σ pseudo-count · log probability, which is the log of a Dirichlet density.</summary>
    public static double LogDirichlet(IEnumerable<Cell>? weights, Matrix probabilities) =>
        weights?.Sum(cell => cell.Value * Math.Log(Math.Max(MinProbability, probabilities[cell.Row, cell.Column])))
        ?? 0;

    public void Pack(Packer packer)
    {
        packer.Flag(true);
        packer.Optional(prior);
    }

    public MarkovChain Maximise(MarkovChain old, ExpectedCounts counts)
    {
        var table = ((TransitionMatrix)old).Probabilities.Clone();
        var expected = ((DenseExpectedCounts)counts).Transitions;
        int outcomes = table.Columns - (old.HasStop ? 0 : 1);

        // A state that nothing leaves has no evidence, and stays as it was.
        foreach (int from in Enumerable.Range(0, table.Rows).Where(i => Distribution.Sum(expected[i][..outcomes]) > 0))
        {
            var row = table[from][..outcomes];
            var pseudoCounts = prior is null ? new double[outcomes] : prior[from][..outcomes];
            TensorPrimitives.Add(expected[from][..outcomes], pseudoCounts, row);
            Distribution.Normalise(row);
            foreach (ref double probability in row)
            {
                probability = probability < MinProbability ? 0 : probability;
            }
        }

        return new TransitionMatrix(table, old.HasStop);
    }

    public double LogPrior(MarkovChain parameters) =>
        LogDirichlet(prior?.Cells(), ((TransitionMatrix)parameters).Probabilities);

    public MarkovChain Finish(MarkovChain parameters, ExpectedCounts counts) =>
        (TransitionMatrix)parameters with { Counts = ((DenseExpectedCounts)counts).Transitions };
}
