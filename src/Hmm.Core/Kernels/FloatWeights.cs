using System.Runtime.Intrinsics;
using Doubles = System.Runtime.Intrinsics.Vector256<double>;
using Floats = System.Runtime.Intrinsics.Vector256<float>;

namespace Hmm.Kernels;

/// <summary>Some rows of a table of weights, brought into the range of floats, and their posteriors.</summary>
internal sealed unsafe class FloatWeights(int tags)
{
    /// <summary>The least weight, 2⁻⁴⁰. A product of three is still a normal float, so nothing underflows.</summary>
    public const float Floor = 1f / (1L << 40);

    private const int Lanes = Matrix.Block;
    private const int Half = Lanes / 2;

    /// <summary>How many rows ahead a loop asks for the memory that it will need.</summary>
    private const int Ahead = 4;

    private FloatMatrix? weights;
    private FloatMatrix? posteriors;
    private double[] scales = [];

    public FloatMatrix Values => weights!;

    public FloatMatrix Posteriors => posteriors!;

    /// <summary>Makes room for so many rows.</summary>
    public void Reserve(int rows)
    {
        FloatMatrix.Reserve(ref weights, rows, tags);
        FloatMatrix.Reserve(ref posteriors, rows, tags);
    }

    /// <summary>Takes the picked rows, each times the power of 2 that brings its largest to between 1 and 2.</summary>
    /// <param name="uses">How many tokens have each row.</param>
    /// <returns>The log of what that divides the weight of a path through all those tokens by.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Load(Matrix table, int[] picks, int[] uses)
    {
        const int Bias = 1023;
        Reserve(picks.Length);
        Buffers.Grow(ref scales, picks.Length);
        var (width, exponents) = (table.Width, 0L);
        for (int k = 0; k < picks.Length; k++)
        {
            double* row = Fetch(table, picks, k);
            var most = Vector256.Create(1e-300);
            for (double* part = row; part < row + width; part += Lanes)
            {
                most = Vector256.MaxNative(most, Vector256.MaxNative(*(Doubles*)part, *(Doubles*)(part + Half)));
            }

            var pair = Vector128.MaxNative(most.GetLower(), most.GetUpper());
            long exponent = (BitConverter.DoubleToInt64Bits(double.MaxNative(pair[0], pair[1])) >> 52) - Bias;
            exponents += exponent * uses[k];
            var scale = Vector256.Create(scales[k] = BitConverter.Int64BitsToDouble((Bias - exponent) << 52));
            float* weight = Values.Address(k, 0);
            float* posterior = Posteriors.Address(k, 0);
            for (nint j = 0; j < width; j += Lanes)
            {
                *(Floats*)(posterior + j) = Floats.Zero;
                *(Floats*)(weight + j) = Vector256.Narrow(
                    Vector256.MaxNative(*(Doubles*)(row + j) * scale, Vector256.Create((double)Floor)),
                    Vector256.MaxNative(*(Doubles*)(row + j + Half) * scale, Vector256.Create((double)Floor))
                );
            }
        }

        GC.KeepAlive(table);
        return exponents * Math.Log(2);
    }

    /// <summary>counts[k] = posteriors[k] ∘ the true weights / those that were used, and totals += those.</summary>
    /// <returns>How much less that comes to than the posteriors.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Count(Matrix table, int[] picks, Matrix counts, double[] totals)
    {
        var (excess, width) = (Doubles.Zero, table.Width);
        fixed (double* total = totals)
        {
            for (int k = 0; k < picks.Length; k++)
            {
                double* truth = Fetch(table, picks, k);
                double* row = counts.Address(k);
                float* weight = Values.Address(k, 0);
                float* posterior = Posteriors.Address(k, 0);
                var (scale, own) = (Vector256.Create(scales[k]), Doubles.Zero);
                for (nint j = 0; j < width; j += Lanes)
                {
                    var used = *(Floats*)(weight + j);
                    var slope = *(Floats*)(posterior + j) / used;
                    var (low, high) = (Vector256.WidenLower(slope), Vector256.WidenUpper(slope));
                    var (first, second) = (*(Doubles*)(truth + j) * scale, *(Doubles*)(truth + j + Half) * scale);
                    own +=
                        (low * (Vector256.WidenLower(used) - first)) + (high * (Vector256.WidenUpper(used) - second));
                    *(Doubles*)(total + j) += *(Doubles*)(row + j) = low * first;
                    *(Doubles*)(total + j + Half) += *(Doubles*)(row + j + Half) = high * second;
                }

                excess += own;
            }
        }

        GC.KeepAlive(table);
        GC.KeepAlive(counts);
        return Vector256.Sum(excess);
    }

    /// <summary>totals += the first rows of a matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(FloatMatrix rows, int count, RowBlock totals)
    {
        for (int k = 0; k < count; k++)
        {
            float* row = rows.Address(k, 0);
            double* total = totals.From(k).First;
            for (nint j = 0, width = rows.Columns; j < width; j += Lanes)
            {
                *(Doubles*)(total + j) += Vector256.WidenLower(*(Floats*)(row + j));
                *(Doubles*)(total + j + Half) += Vector256.WidenUpper(*(Floats*)(row + j));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double* Fetch(Matrix table, int[] picks, int k)
    {
        Prefetch.Line(in *table.Address(picks[Math.Min(k + Ahead, picks.Length - 1)]), table.Width);
        return table.Address(picks[k]);
    }
}
