using Hmm.Kernels;
using Hmm.Primitives;

namespace Hmm.Core.Tests.Kernels;

[Trait("Category", "Kernels")]
public class FloatProductTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(3, 17, 16)]
    [InlineData(6, 159, 49)]
    [InlineData(9, 300, 115)]
    public void A_product_is_that_of_three_loops_at_either_width(int rows, int depth, int columns) =>
        Assert.All(Fixtures.Sequences([false, true], 3), ways =>
        {
            var (wide, transposed, add, random) = (ways[0], ways[1], ways[2], new Random(rows));
            var (a, b, c) = (Draw(rows, depth, random), Draw(depth, columns, random), Draw(rows + 1, columns, random));
            float[][] before = [.. Enumerable.Range(0, c.Rows).Select(row => c[row].ToArray())];
            var left = transposed ? new FloatMatrix(depth, rows).Transpose(a.Whole) : a;

            Action<FloatBlock, FloatBlock, FloatBlock, bool, bool> run = wide
                ? FloatProduct.Run<WideFloats>
                : FloatProduct.Run<NativeFloats>;
            run(c[new Slice(0, rows)], left.Whole, b.Whole, transposed, add);

            Assert.Equal(before[rows], c[rows].ToArray());
            for (int cell = 0; cell < rows * columns; cell++)
            {
                var (i, j) = Math.DivRem(cell, columns);
                double sum = Enumerable.Range(0, depth).Sum(k => (double)a[i][k] * b[k][j]);
                Assert.Equal(sum + (add ? before[i][j] : 0), c[i][j], 1e-4);
            }
        });

    [Fact]
    public void A_step_of_Adam_is_that_of_its_formula()
    {
        var random = new Random(1);
        var (w, g, m, v) = (Draw(2, 21, random), Draw(2, 21, random), Draw(2, 21, random), new FloatMatrix(2, 21));
        v[1].Fill(0.3f);
        double first = (0.9 * m[1][20]) + (0.1 * g[1][20]);
        double second = (0.99 * 0.3) + (0.01 * g[1][20] * g[1][20]);
        double expected = (0.8 * w[1][20]) - (0.5 * first / (Math.Sqrt(second) + 1e-4));

        Moments.Step(w, g, m, v, rate: 0.5f, kept: 0.8f);

        Assert.Equal(expected, w[1][20], 1e-6);
        Assert.Equal(first, m[1][20], 1e-6);
        Assert.Equal(second, v[1][20], 1e-6);
    }

    private static FloatMatrix Draw(int rows, int columns, Random random)
    {
        var matrix = new FloatMatrix(rows, columns);
        for (int cell = 0; cell < rows * columns; cell++)
        {
            matrix[cell / columns][cell % columns] = random.NextSingle() - 0.5f;
        }

        return matrix;
    }
}
