using System.Numerics.Tensors;

namespace Hmm.Training.Vectors;

/// <summary>Lists the cells of one row of a matrix that are not 0. Several threads call it at once.</summary>
/// <returns>How many there are.</returns>
internal delegate int RowReader(int row, Span<int> columns, Span<float> values);

/// <summary>
/// The leading part of A = U·Σ·Vᵀ, by subspace iteration from a random start (Halko, Martinsson and Tropp).
/// </summary>
/// <remarks>
/// A is only ever read a row at a time, against one narrow panel of the basis. Panels are independent, so they go to
/// any number of threads with the same result.
/// </remarks>
internal sealed class TruncatedSvd(int rows, int columns, RowReader read, int threads, CancellationToken cancellation)
{
    private const int Panel = WeightedRows.Tile;

    /// <summary>The directions beyond those that are wanted. They take the error of the last ones.</summary>
    private const int Spare = 16;

    private const int Iterations = 4;

    /// <summary>A direction whose σ² is below this share of the largest is rounding, and is left as zeros.</summary>
    private const double Negligible = 1e-6;

    /// <returns>[row, dimension]: U·Σᵖ, for the given power p.</returns>
    public float[] Project(int dimensions, double power, Random random)
    {
        int width = (dimensions + Spare + Panel - 1) / Panel * Panel;
        var (basis, product) = (new Matrix(Matrix.Pad(columns), width), new Matrix(Matrix.Pad(columns), width));
        for (int column = 0; column < columns; column++)
        {
            foreach (ref double value in product[column])
            {
                value = random.NextDouble() - 0.5;
            }
        }

        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            Products.Set(product, columns, Whitener(product), basis, 0);
            InPanels(width, first => Square(basis, product, first));
        }

        Products.Set(product, columns, Rotation(basis, product, power), basis, 0);
        float[] vectors = new float[(long)rows * dimensions];
        InPanels(dimensions, first =>
            Multiply(basis, first, (row, _, _, sums) =>
                sums[..Math.Min(Panel, dimensions - first)].CopyTo(vectors.AsSpan((row * dimensions) + first))
            )
        );
        return vectors;
    }

    private void InPanels(int width, Action<int> work) =>
        InOrder.Each(Enumerable.Range(0, (width + Panel - 1) / Panel), threads, panel => work(panel * Panel));

    /// <summary>Xᵀ·Y, as n rows of n numbers.</summary>
    private double[] Gram(Matrix x, Matrix y)
    {
        const int Run = 256;
        var (gram, some) = (new Matrix(x.Columns, y.Columns), new Matrix(Run, x.Columns));
        for (int first = 0; first < columns; first += Run)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(Run, columns - first);
            x.All.Slice(first * x.Stride, count * x.Stride).CopyTo(some.All);
            Products.AddTransposed(some, count, y, first, gram);
        }

        return [.. Enumerable.Range(0, gram.Rows).SelectMany(row => gram[row].ToArray())];
    }

    /// <summary>What makes the columns of X orthonormal: L⁻ᵀ, where L·Lᵀ = Xᵀ·X.</summary>
    private Matrix Whitener(Matrix x)
    {
        var (n, gram, whitener) = (x.Columns, Gram(x, x), new Matrix(x.Columns, x.Columns));

        // A small text has fewer directions than the basis, and the ridge turns the rest into zeros.
        double ridge = (1e-11 * Enumerable.Range(0, n).Sum(i => gram[(i * n) + i])) + 1e-100;
        for (int i = 0; i < n; i++)
        {
            (gram[(i * n) + i], whitener[i, i]) = (gram[(i * n) + i] + ridge, 1);
        }

        Symmetric.Cholesky(gram, n);
        for (int i = 0; i < n; i++)
        {
            Symmetric.Whiten(gram, whitener[i]);
        }

        return whitener;
    }

    /// <summary>What turns Aᵀ·A·Q into V·Σᵖ⁻¹, from the eigenvectors of Qᵀ·Aᵀ·A·Q (Rayleigh-Ritz).</summary>
    private Matrix Rotation(Matrix basis, Matrix product, double power)
    {
        var (n, gram, rotation) = (basis.Columns, Gram(basis, product), new Matrix(basis.Columns, basis.Columns));
        double[] symmetric = [.. gram.Select((value, cell) => (value + gram[(cell % n * n) + (cell / n)]) / 2)];
        double[] directions = Symmetric.Diagonalise(symmetric, n);
        double[] squares = [.. Enumerable.Range(0, n).Select(i => symmetric[(i * n) + i])];
        var leading = Enumerable.Range(0, n).Where(i => squares[i] > Negligible * squares.Max());
        foreach (var (rank, direction) in leading.OrderByDescending(i => squares[i]).Index())
        {
            double scale = Math.Pow(squares[direction], (power - 3) / 2);
            for (int i = 0; i < n; i++)
            {
                rotation[i, rank] = scale * directions[(direction * n) + i];
            }
        }

        return rotation;
    }

    /// <summary>One panel of product = Aᵀ·A·basis.</summary>
    private void Square(Matrix basis, Matrix product, int first)
    {
        float[] panel = new float[columns * Panel];
        Multiply(basis, first, (_, values, places, sums) => WeightedRows.Scatter(values, places, sums, panel));
        for (int column = 0; column < columns; column++)
        {
            var own = panel.AsSpan(column * Panel, Panel);
            TensorPrimitives.ConvertTruncating<float, double>(own, product[column][first..]);
        }
    }

    /// <summary>Hands over each row of A, as values and their places in a panel, with its row of A·basis.</summary>
    private void Multiply(Matrix basis, int first, Action<int, Span<float>, Span<int>, Span<float>> take)
    {
        var (panel, sums) = (new float[columns * Panel], new float[Panel]);
        var (places, values) = (new int[columns], new float[columns]);
        for (int column = 0; column < columns; column++)
        {
            var own = basis[column].Slice(first, Panel);
            TensorPrimitives.ConvertTruncating<double, float>(own, panel.AsSpan(column * Panel));
        }

        for (int row = 0; row < rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = read(row, places, values);
            TensorPrimitives.Multiply(places.AsSpan(0, count), Panel, places);
            Array.Clear(sums);
            WeightedRows.Gather(values.AsSpan(0, count), places, panel, sums);
            take(row, values.AsSpan(0, count), places, sums);
        }
    }
}
