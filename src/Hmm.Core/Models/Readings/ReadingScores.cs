using System.Numerics.Tensors;

namespace Hmm.Models.Readings;

/// <summary>Scores rows of readings in every state, as φ(rows) · θ. It is one thread's scratch memory.</summary>
internal sealed class ReadingScores(CoefficientTable table)
{
    /// <summary>How many rows go into one product: few enough for their φ to stay in the cache.</summary>
    public const int Run = 48;

    private readonly int width = table.Any.Columns;
    private Matrix? ownShares;

    /// <summary>[row, term]: φ of the rows that were expanded last. That of a row with a missing cell is 0.</summary>
    public Matrix Terms { get; } = new(Run, table.Any.Terms);

    /// <summary>Fills <see cref="Terms"/> for up to <see cref="Run"/> rows.</summary>
    public void Expand(ReadOnlySpan<double> rows)
    {
        bool hasGaps = double.IsNaN(TensorPrimitives.Sum(rows));
        for (int row = 0; row * width < rows.Length; row++)
        {
            var x = rows.Slice(row * width, width);
            table.Any.Expand(x, table.Origin, Terms[row]);
            if (hasGaps && double.IsNaN(TensorPrimitives.Sum(x)))
            {
                Terms[row].Clear();
            }
        }
    }

    /// <summary>The components that the product does not serve at one of those rows.</summary>
    public CoefficientTable.Entry[] Direct(int row) => Terms[row][^1] == 0 ? table.All : table.Far;

    /// <summary>Gives each row its log density in each state. It may write on up to three rows past them.</summary>
    /// <param name="first">Where the rows start in <paramref name="scores"/> and <paramref name="shares"/>.</param>
    /// <param name="shares">For mixtures, takes each component's share of its state's density, if wanted.</param>
    public void Fill(ReadOnlySpan<double> readings, Matrix scores, int first, Matrix? shares)
    {
        var parts = !table.IsMixture ? scores : shares ?? (ownShares ??= new Matrix(Run, table.Theta.Columns));
        for (int count; !readings.IsEmpty; readings = readings[(count * width)..], first += count)
        {
            count = Math.Min(Run, readings.Length / width);
            int at = parts == ownShares ? 0 : first;
            Expand(readings[..(count * width)]);
            Products.Set(Terms, count, table.Theta, parts, at);
            for (int row = 0; row < count; row++)
            {
                var x = readings.Slice(row * width, width);
                foreach (var entry in Direct(row))
                {
                    parts[at + row, entry.Column] = entry.LogWeight + entry.Density.Score(x);
                }

                if (table.IsMixture)
                {
                    Exponentials.Softmax(parts.Padded(at + row), scores.Padded(first + row));
                }

                if (table.Any.Base(x) is not 0 and var shared)
                {
                    TensorPrimitives.Add(scores[first + row], shared, scores[first + row]);
                }
            }
        }
    }
}
