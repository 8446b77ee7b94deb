using System.Numerics.Tensors;

namespace Hmm.Kernels;

/// <summary>Factors of small symmetric matrices, each n rows of n numbers in one span.</summary>
internal static class Symmetric
{
    private const int MaxSweeps = 60;

    /// <summary>Replaces the lower triangle by L, where L·Lᵀ is the matrix.</summary>
    /// <returns>The log of its determinant, or NaN if it is not positive definite.</returns>
    public static double Cholesky(Span<double> matrix, int n)
    {
        double log = 0;
        for (int i = 0; i < n; i++)
        {
            var row = matrix.Slice(i * n, n);
            for (int j = 0; j < i; j++)
            {
                var above = matrix.Slice(j * n, n);
                row[j] = (row[j] - TensorPrimitives.Dot<double>(row[..j], above[..j])) / above[j];
            }

            double rest = row[i] - TensorPrimitives.SumOfSquares<double>(row[..i]);
            if (!(rest > 0))
            {
                return double.NaN;
            }

            (row[i], log) = (Math.Sqrt(rest), log + Math.Log(rest));
        }

        return log;
    }

    /// <summary>Replaces b by the x for which L·x = b.</summary>
    public static void Whiten(ReadOnlySpan<double> lower, Span<double> b)
    {
        for (int i = 0, n = b.Length; i < n; i++)
        {
            b[i] = (b[i] - TensorPrimitives.Dot<double>(lower.Slice(i * n, i), b[..i])) / lower[(i * n) + i];
        }
    }

    /// <summary>Replaces b by the x for which L·Lᵀ·x = b.</summary>
    public static void Solve(ReadOnlySpan<double> lower, Span<double> b)
    {
        int n = b.Length;
        Whiten(lower, b);
        for (int i = n - 1; i >= 0; i--)
        {
            b[i] /= lower[(i * n) + i];
            TensorPrimitives.MultiplyAdd<double>(lower.Slice(i * n, i), -b[i], b[..i], b[..i]);
        }
    }

    /// <summary>The inverse of L·Lᵀ.</summary>
    public static double[] Inverse(ReadOnlySpan<double> lower, int n)
    {
        double[] inverse = new double[n * n];
        for (int i = 0; i < n; i++)
        {
            inverse[(i * n) + i] = 1;
            Solve(lower, inverse.AsSpan(i * n, n));
        }

        return inverse;
    }

    /// <summary>Jacobi's method: rotates the matrix until only the eigenvalues are left, on its diagonal.</summary>
    /// <returns>The eigenvectors, a row each.</returns>
    public static double[] Diagonalise(Span<double> matrix, int n)
    {
        double[] vectors = new double[n * n];
        for (int i = 0; i < n; i++)
        {
            vectors[(i * n) + i] = 1;
        }

        bool rotated = true;
        for (int sweep = 0; rotated && sweep < MaxSweeps; sweep++)
        {
            rotated = false;
            for (int p = 0; p < n; p++)
            {
                for (int q = p + 1; q < n; q++)
                {
                    rotated |= Annul(matrix, vectors, n, p, q);
                }
            }
        }

        return vectors;
    }

    /// <returns>False if the cell was as good as 0 already.</returns>
    private static bool Annul(Span<double> matrix, Span<double> vectors, int n, int p, int q)
    {
        var (first, second, off) = (matrix[(p * n) + p], matrix[(q * n) + q], matrix[(p * n) + q]);
        if (Math.Abs(off) <= 1e-15 * Math.Max(1e-15, Math.Sqrt(Math.Abs(first * second))))
        {
            return false;
        }

        double ratio = (second - first) / (2 * off);
        double tangent = Math.CopySign(1, ratio) / (Math.Abs(ratio) + double.Hypot(ratio, 1));
        double cos = 1 / double.Hypot(tangent, 1);
        for (int k = 0; k < n; k++)
        {
            Rotate(ref matrix[(p * n) + k], ref matrix[(q * n) + k], cos, tangent * cos);
            Rotate(ref vectors[(p * n) + k], ref vectors[(q * n) + k], cos, tangent * cos);
        }

        for (int k = 0; k < n; k++)
        {
            Rotate(ref matrix[(k * n) + p], ref matrix[(k * n) + q], cos, tangent * cos);
        }

        matrix[(p * n) + q] = matrix[(q * n) + p] = 0;
        return true;
    }

    private static void Rotate(ref double x, ref double y, double cos, double sin) =>
        (x, y) = ((cos * x) - (sin * y), (sin * x) + (cos * y));
}
