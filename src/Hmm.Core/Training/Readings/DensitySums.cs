using System.Numerics.Tensors;
using Hmm.Models.Readings;

namespace Hmm.Training.Readings;

/// <summary>Σ posterior · φ(row) for every component, which is all that the M-step needs.</summary>
/// <param name="table">[component, sum], in the order of <see cref="CoefficientTable.All"/>.</param>
internal sealed class DensitySums(Matrix table) : Statistics
{
    public Matrix Table => table;

    public override void Add(Statistics later) =>
        TensorPrimitives.Add(table.All, ((DensitySums)later).Table.All, table.All);

    public override void Pack(Packer packer) => table.Pack(packer);

    /// <summary>Gathers them, as φ(rows)ᵀ · posteriors.</summary>
    internal sealed class Builder(CoefficientTable components, ReadingScores scores)
    {
        /// <summary>A row with less posterior than this is not worth working out for one component.</summary>
        private const double Negligible = 1e-30;

        private readonly Matrix products = new(Matrix.Pad(components.Any.Terms), components.Theta.Columns);
        private readonly Matrix direct = new(components.Theta.Columns, components.Any.Sums);
        private readonly int width = components.Any.Columns;

        /// <param name="posteriors">[row, column of the components].</param>
        /// <param name="first">Where the readings' rows start in that.</param>
        public void Add(ReadOnlySpan<double> readings, Matrix posteriors, int first)
        {
            for (int count; !readings.IsEmpty; readings = readings[(count * width)..], first += count)
            {
                count = Math.Min(ReadingScores.Run, readings.Length / width);
                scores.Expand(readings[..(count * width)]);
                Products.AddTransposed(scores.Terms, count, posteriors, first, products);
                for (int row = 0; row < count; row++)
                {
                    foreach (var (column, _, density, origin, _) in scores.Direct(row))
                    {
                        if (posteriors[first + row, column] is > Negligible and var weight)
                        {
                            density.Accumulate(readings.Slice(row * width, width), weight, origin, direct[column]);
                        }
                    }
                }
            }
        }

        public DensitySums Build()
        {
            var sums = new Matrix(components.All.Length, components.Any.Sums);
            foreach (var (number, entry) in components.All.Index())
            {
                direct[entry.Column].CopyTo(sums[number]);
                for (int term = 0; term < components.Any.Terms && !entry.IsFar; term++)
                {
                    sums[number, term] += products[term, entry.Column];
                }
            }

            return new DensitySums(sums);
        }
    }
}
