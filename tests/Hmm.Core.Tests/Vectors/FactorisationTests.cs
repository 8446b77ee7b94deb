using Hmm.Kernels;
using Hmm.Training.Vectors;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Vectors;

[Trait("Category", "Kernels")]
public class FactorisationTests
{
    /// <summary>The matrix is Σₖ σₖ · uₖ · vₖᵀ, with cosines as the orthonormal u and v.</summary>
    [Theory]
    [InlineData(90, 70, 60, 1)]
    [InlineData(40, 130, 40, 0.5)]
    [InlineData(9, 7, 3, 0.5)]
    public void The_projection_is_the_known_leading_part_of_a_matrix(int rows, int columns, int rank, double power)
    {
        const int Dimensions = 6;
        var svd = new TruncatedSvd(rows, columns, Read, threads: 2, default);
        float[] found = svd.Project(Dimensions, power, new Random(1));
        foreach (int k in Enumerable.Range(0, Dimensions))
        {
            double scale = k < rank ? Math.Sign(found[k]) * Math.Pow(Sigma(k), power) : 0;
            Assert.All(Enumerable.Range(0, rows), row =>
                AssertClose(scale * Cosine(k, row, rows), found[(row * Dimensions) + k], 1e-3)
            );
        }

        static double Sigma(int k) => 5 * Math.Pow(0.85, k);

        static double Cosine(int k, int i, int n) =>
            Math.Sqrt((k == 0 ? 1.0 : 2) / n) * Math.Cos(Math.PI * k * (i + 0.5) / n);

        int Read(int row, Span<int> places, Span<float> values)
        {
            for (int column = 0; column < columns; column++)
            {
                var terms = Enumerable.Range(0, rank);
                places[column] = column;
                values[column] = (float)terms.Sum(k => Sigma(k) * Cosine(k, row, rows) * Cosine(k, column, columns));
            }

            return columns;
        }
    }

    [Theory]
    [InlineData(8, 1)]
    [InlineData(24, 6)]
    [InlineData(32, 7)]
    [InlineData(72, 5)]
    public void Weighted_rows_are_gathered_and_scattered_as_by_plain_loops(int width, int count)
    {
        var random = new Random(width);
        var (table, factors, sums) = (Draw(4 * width), Draw(count), Draw(width));
        int[] places = [.. factors.Select(_ => width * random.Next(4))];
        var (gathered, scattered) = (sums.ToArray(), table.ToArray());
        for (int k = 0; k < count; k++)
        {
            for (int i = 0; i < width; i++)
            {
                gathered[i] += factors[k] * table[places[k] + i];
                scattered[places[k] + i] += factors[k] * sums[i];
            }
        }

        float[] added = [.. sums];
        WeightedRows.Gather(factors, places, table, sums);
        WeightedRows.Scatter(factors, places, added, table);
        Assert.All(gathered.Zip(sums).Concat(scattered.Zip(table)), pair => AssertClose(pair.First, pair.Second, 1e-5));

        float[] Draw(int length) => [.. Enumerable.Range(0, length).Select(_ => random.NextSingle() - 0.5f)];
    }
}
