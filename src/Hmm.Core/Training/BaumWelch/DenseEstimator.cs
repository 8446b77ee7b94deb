using System.Numerics.Tensors;
using Hmm.Models;
using Hmm.Models.Tabular;
using Hmm.Numerics;
using Hmm.Storage;

namespace Hmm.Training.BaumWelch;

/// <summary>
/// The M-step of a <see cref="TabularModel"/>: each probability is its share of the counts and pseudo-counts.
/// </summary>
/// <param name="stepPrior">The pseudo-count of each step; null for none.</param>
/// <param name="wordPrior">That of some emissions, [word, state]; null for none.</param>
/// <param name="flatPrior">What every emission has beside that.</param>
internal sealed class DenseEstimator(Matrix? stepPrior, SparseRows? wordPrior, double flatPrior) : Estimator
{
    /// <summary>
    /// Probabilities below this become 0, since products of smaller ones are denormal, and those are slow.
    /// </summary>
    private const double Least = 1e-60;

    public static DenseEstimator Plain { get; } = new(null, null, 0);

    public static DenseEstimator Read(Unpacker unpacker) =>
        new(
            unpacker.Optional(Matrix.Unpack),
            unpacker.Optional(packed => SparseRows.Unpack(packed, TagSet.Limit)),
            unpacker.Value<double>()
        );

    public override void Pack(Packer packer)
    {
        packer.Flag(true);
        packer.Optional(stepPrior);
        packer.Optional(wordPrior);
        packer.Value(flatPrior);
    }

    public override HiddenMarkovModel Maximise(HiddenMarkovModel model, ExpectedCounts counts)
    {
        var (old, expected) = ((TabularModel)model, (DenseCounts)counts);
        return new TabularModel(
            old.Tags,
            old.Schema,
            Steps(old, expected),
            old.HasStop,
            old.Words,
            Emissions(old, expected)
        );
    }

    /// <summary>Σ pseudo-count · log probability, which is the log of a Dirichlet density.</summary>
    public override double LogPrior(HiddenMarkovModel model)
    {
        var table = (TabularModel)model;
        return WeightedLogs(stepPrior?.Cells(), table.Steps)
            + WeightedLogs(wordPrior?.Cells(), table.Emitted)
            + (flatPrior > 0 ? flatPrior * SumOfLogs(table.Emitted) : 0);
    }

    public override HiddenMarkovModel Finish(HiddenMarkovModel model, ExpectedCounts counts)
    {
        var (table, expected) = ((TabularModel)model, (DenseCounts)counts);
        var words = new SparseRows.Builder();
        for (int word = 0; word < table.Words.Count; word++)
        {
            words.AddRow(expected.Emissions[word], ParameterTables.LeastExpectedCount);
        }

        return new TabularModel(table.Tags, table.Schema, table.Steps, table.HasStop, table.Words, table.Emitted)
        {
            StepCounts = expected.Steps,
            WordCounts = words.Build(),
        };
    }

    private static double WeightedLogs(IEnumerable<Cell>? weights, Matrix probabilities) =>
        weights?.Sum(cell => cell.Value * Math.Log(Math.Max(Least, probabilities[cell.Row, cell.Column]))) ?? 0;

    /// <summary>
    /// Multiplies down the columns, and takes logs only every few rows, before a product could underflow.
    /// </summary>
    private static double SumOfLogs(Matrix probabilities)
    {
        const int Factors = 16;
        double[] products = new double[probabilities.Width];
        double total = 0;
        for (int first = 0; first < probabilities.Rows; first += Factors)
        {
            Array.Fill(products, 1);
            for (int row = first; row < Math.Min(first + Factors, probabilities.Rows); row++)
            {
                TensorPrimitives.Multiply<double>(products, probabilities.Padded(row), products);
            }

            total += products.Take(probabilities.Columns).Sum(Math.Log);
        }

        return total;
    }

    private static void Flush(Span<double> probabilities)
    {
        foreach (ref double probability in probabilities)
        {
            probability = probability < Least ? 0 : probability;
        }
    }

    private Matrix Steps(TabularModel old, DenseCounts expected)
    {
        var steps = old.Steps.Clone();
        int outcomes = old.Tags.Count + (old.HasStop ? 1 : 0);
        for (int from = 0; from < steps.Rows; from++)
        {
            // A state that nothing leaves has no evidence, and stays as it was.
            var row = steps[from][..outcomes];
            if (Distribution.Sum(expected.Steps[from][..outcomes]) > 0)
            {
                TensorPrimitives.Add(
                    expected.Steps[from][..outcomes],
                    stepPrior is null ? new double[outcomes] : stepPrior[from][..outcomes],
                    row
                );
                Distribution.Normalise(row);
                Flush(row);
            }
        }

        return steps;
    }

    private Matrix Emissions(TabularModel old, DenseCounts expected)
    {
        // The counts become the probabilities, since a second table of this size costs more to get than to fill.
        var emissions = expected.Emissions;
        int states = old.Tags.Count;
        double[] scales = new double[emissions.Width];
        for (int word = 0; word < emissions.Rows; word++)
        {
            Rows.Add(emissions.Padded(word), scales);
        }

        double[] priors = wordPrior?.ColumnSums(states) ?? new double[states];
        for (int state = 0; state < states; state++)
        {
            double total = scales[state] + priors[state] + (flatPrior * emissions.Rows);
            scales[state] = total > 1e-300 ? 1 / total : 0;
        }

        int[] dead = [.. Enumerable.Range(0, states).Where(state => !expected.Reaches(state))];
        for (int word = 0; word < emissions.Rows; word++)
        {
            var row = emissions.Padded(word);
            wordPrior?.AddTo(word, 1, row);
            Rows.Scale(row, flatPrior, scales, Least);
            foreach (int state in dead)
            {
                emissions[word, state] = old.Emitted[word, state];
            }
        }

        // Under a flat prior, a large table has no digits worth keeping past a float's.
        return flatPrior > 0 && emissions.Rows >= Survey.ManyWords && dead.Length == 0 ? emissions.Narrow() : emissions;
    }
}
