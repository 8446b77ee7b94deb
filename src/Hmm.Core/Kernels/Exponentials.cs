using System.Numerics;
using System.Runtime.InteropServices;

namespace Hmm.Kernels;

/// <summary>Exponentials of padded rows of log scores. Those below e⁻⁷⁰⁰ are 0, since denormals are slow.</summary>
internal static class Exponentials
{
    private const double Lowest = -700;

    /// <summary>row = exp(row - its largest), where the padding counts as negative infinity.</summary>
    /// <returns>That largest score. If it is negative infinity, the row is all zeros.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Relative(Span<double> padded, int columns)
    {
        padded[columns..].Fill(double.NegativeInfinity);
        var row = MemoryMarshal.Cast<double, Vector<double>>(padded);
        var most = row[0];
        for (int i = 1; i < row.Length; i++)
        {
            most = Vector.MaxNative(most, row[i]);
        }

        double largest = most[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
        {
            largest = double.MaxNative(largest, most[lane]);
        }

        foreach (ref var scores in row)
        {
            scores = Exp(scores - Vector.Create(largest));
        }

        return largest;
    }

    /// <summary>For a row in parts m: logs[j] = log Σₘ exp row[m, j], and row[m, j] becomes its share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Softmax(Span<double> padded, Span<double> logs)
    {
        var row = MemoryMarshal.Cast<double, Vector<double>>(padded);
        var totals = MemoryMarshal.Cast<double, Vector<double>>(logs);
        for (int j = 0; j < totals.Length; j++)
        {
            var (most, sum) = (row[j], Vector<double>.Zero);
            for (int i = j + totals.Length; i < row.Length; i += totals.Length)
            {
                most = Vector.MaxNative(most, row[i]);
            }

            for (int i = j; i < row.Length; i += totals.Length)
            {
                sum += row[i] = Exp(row[i] - most);
            }

            // The largest term is 1, unless every score is negative infinity.
            sum = Vector.MaxNative(sum, Vector<double>.One);
            var scale = Vector<double>.One / sum;
            for (int i = j; i < row.Length; i += totals.Length)
            {
                row[i] *= scale;
            }

            totals[j] = most + Vector.Log(sum);
        }
    }

    /// <summary>exp(x) = 2ⁿ · exp(x - n log 2), for x ≤ 0, by a series that is right to 14 digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Exp(Vector<double> x)
    {
        // Adding this leaves n, with the exponent's bias, in the last bits.
        var rounder = Vector.Create((3L << 51) + 1023.0);
        var shifted = Vector.MultiplyAddEstimate(x, Vector.Create(1.4426950408889634), rounder);
        var n = shifted - rounder;
        var r = Vector.MultiplyAddEstimate(n, Vector.Create(-0.693147180369123816490), x);
        r = Vector.MultiplyAddEstimate(n, Vector.Create(-1.90821492927058770002e-10), r);

        // The terms go in pairs, so that few of the products wait for each other.
        var square = r * r;
        var fourth = square * square;
        var low = Vector.MultiplyAddEstimate(Pair(r, 1.0 / 2, 1.0 / 6), square, Pair(r, 1, 1));
        var middle = Vector.MultiplyAddEstimate(Pair(r, 1.0 / 720, 1.0 / 5040), square, Pair(r, 1.0 / 24, 1.0 / 120));
        var last = Pair(r, 1.0 / 3628800, 1.0 / 39916800);
        var high = Vector.MultiplyAddEstimate(last, square, Pair(r, 1.0 / 40320, 1.0 / 362880));
        var series = Vector.MultiplyAddEstimate(Vector.MultiplyAddEstimate(high, fourth, middle), fourth, low);
        var power = Vector.AsVectorDouble(Vector.AsVectorInt64(shifted) << 52);
        return (series * power) & Vector.GreaterThan<double>(x, Vector.Create(Lowest));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Pair(Vector<double> r, double constant, double factor) =>
        Vector.MultiplyAddEstimate(r, Vector.Create(factor), Vector.Create(constant));
}
