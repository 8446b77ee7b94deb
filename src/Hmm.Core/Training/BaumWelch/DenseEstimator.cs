using System.Numerics.Tensors;
using Hmm.Models;
using Hmm.Models.Tabular;
using Hmm.Numerics;
using Hmm.Storage;

namespace Hmm.Training.BaumWelch;

/// <summary>The M-step of a <see cref="TabularModel"/>: each probability is its share of the counts and pseudo-counts.</summary>
/// <param name="stepPrior">The pseudo-count of each step; null for none.</param>
/// <param name="wordPrior">That of each emission, [word, state], or one row that serves every word; null for none.</param>
internal sealed class DenseEstimator(Matrix? stepPrior, Matrix? wordPrior) : Estimator
{
    /// <summary>Probabilities below this become 0, since products of smaller ones are denormal, and those are slow.</summary>
    private const double Least = 1e-60;

    public static DenseEstimator Plain { get; } = new(null, null);

    public static DenseEstimator Read(Unpacker unpacker) => new(unpacker.Optional(Matrix.Unpack), unpacker.Optional(Matrix.Unpack));

    public override void Pack(Packer packer)
    {
        packer.Flag(true);
        packer.Optional(stepPrior);
        packer.Optional(wordPrior);
    }

    public override HiddenMarkovModel Maximise(HiddenMarkovModel model, ExpectedCounts counts)
    {
        var (old, expected) = ((TabularModel)model, (DenseCounts)counts);
        return new TabularModel(old.Tags, old.Schema, Steps(old, expected), old.HasStop, old.Words, Emissions(old, expected));
    }

    public override double LogPrior(HiddenMarkovModel model) =>
        WeightedLogs(stepPrior, ((TabularModel)model).Steps) + WeightedLogs(wordPrior, ((TabularModel)model).Emitted);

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

    /// <summary>Σ prior · log probability, which is the log of a Dirichlet density.</summary>
    private static double WeightedLogs(Matrix? prior, Matrix probabilities)
    {
        double total = 0;
        double[] logs = new double[probabilities.Width];
        for (int row = 0; prior is not null && row < probabilities.Rows; row++)
        {
            TensorPrimitives.MaxNumber(probabilities.Padded(row), Least, logs);
            TensorPrimitives.Log<double>(logs, logs);
            total += TensorPrimitives.Dot<double>(logs, prior.Padded(row % prior.Rows));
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
                TensorPrimitives.Add(expected.Steps[from][..outcomes], stepPrior is null ? new double[outcomes] : stepPrior[from][..outcomes], row);
                Distribution.Normalise(row);
                Flush(row);
            }
        }

        return steps;
    }

    private Matrix Emissions(TabularModel old, DenseCounts expected)
    {
        var emissions = expected.Emissions.Clone();
        double[] scales = new double[emissions.Width];
        for (int word = 0; word < emissions.Rows; word++)
        {
            var row = emissions.Padded(word);
            if (wordPrior is not null)
            {
                TensorPrimitives.Add(row, wordPrior.Padded(word % wordPrior.Rows), row);
            }

            TensorPrimitives.Add<double>(scales, row, scales);
        }

        int[] dead = [.. Enumerable.Range(0, old.Tags.Count).Where(state => !expected.Reaches(state))];
        scales = Array.ConvertAll(scales, total => total > 1e-300 ? 1 / total : 0);
        for (int word = 0; word < emissions.Rows; word++)
        {
            TensorPrimitives.Multiply<double>(emissions.Padded(word), scales, emissions.Padded(word));
            Flush(emissions[word]);
            foreach (int state in dead)
            {
                emissions[word, state] = old.Emitted[word, state];
            }
        }

        return emissions;
    }
}
