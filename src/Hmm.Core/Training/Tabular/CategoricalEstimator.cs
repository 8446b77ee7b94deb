using System.Numerics.Tensors;
using Hmm.Models;
using Hmm.Models.Markov;
using Hmm.Models.Tabular;
using Hmm.Training.BaumWelch;
using Hmm.Training.Words;

namespace Hmm.Training.Tabular;

/// <summary>The M-step of categorical emissions: each gets its share of the counts and the prior.</summary>
/// <param name="wordPrior">The pseudo-counts of some emissions, [word, state]; null for none.</param>
/// <param name="flatPrior">What every emission has beside that.</param>
internal sealed class CategoricalEstimator(SparseRows? wordPrior, double flatPrior) : IEstimator<Emissions>
{
    public static CategoricalEstimator Unpack(Unpacker unpacker) =>
        new(unpacker.Optional(packed => SparseRows.Unpack(packed, TagSet.Limit)), unpacker.Value<double>());

    public void Pack(Packer packer)
    {
        packer.Optional(wordPrior);
        packer.Value(flatPrior);
    }

    public Emissions Maximise(Emissions old, ExpectedCounts counts)
    {
        // The counts become the probabilities, since a second table of this size costs more to get than to fill.
        var table = Expected(counts);
        double[] scales = new double[table.Width];
        for (int word = 0; word < table.Rows; word++)
        {
            Rows.Add(table.Padded(word), scales);
        }

        double[] priors = wordPrior?.ColumnSums(table.Columns) ?? new double[table.Columns];
        for (int state = 0; state < table.Columns; state++)
        {
            double total = scales[state] + priors[state] + (flatPrior * table.Rows);
            scales[state] = total > 1e-300 ? 1 / total : 0;
        }

        int[] dead = [.. Enumerable.Range(0, table.Columns).Where(state => !counts.Reaches(state))];
        for (int word = 0; word < table.Rows; word++)
        {
            var row = table.Padded(word);
            wordPrior?.AddTo(word, 1, row);
            Rows.Scale(row, flatPrior, scales, MatrixEstimator.MinProbability);
            foreach (int state in dead)
            {
                table[word, state] = Table(old)[word, state];
            }
        }

        // Under a flat prior, a large table has no digits worth keeping past a float's.
        bool narrow = flatPrior > 0 && table.Rows >= VocabularyCounts.ManyWords && dead.Length == 0;
        return new CategoricalEmissions(old.Words, narrow ? table.Narrow() : table);
    }

    public double LogPrior(Emissions parameters) =>
        MatrixEstimator.LogDirichlet(wordPrior?.Cells(), Table(parameters))
        + (flatPrior > 0 ? flatPrior * SumOfLogs(Table(parameters)) : 0);

    public Emissions Finish(Emissions parameters, ExpectedCounts counts)
    {
        var kept = new SparseRows.Builder();
        for (int word = 0; word < parameters.Words.Count; word++)
        {
            kept.AddRow(Expected(counts)[word], ParameterTables.MinExpectedCount);
        }

        return (CategoricalEmissions)parameters with { Counts = kept.Build() };
    }

    public Matrix Table(Emissions parameters) => ((CategoricalEmissions)parameters).Probabilities;

    private static Matrix Expected(ExpectedCounts counts) =>
        ((CategoricalCounts)((DenseExpectedCounts)counts).Emissions).Table;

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
}
