using System.Runtime.CompilerServices;

namespace Hmm.Numerics;

/// <summary>The matrix product that forward, backward and the transition counts all come down to.</summary>
internal static unsafe class MatrixProduct<TLanes>
    where TLanes : struct, ILanes<TLanes>
{
    /// <summary>c[r, j] += Σₖ a[r·across + k·along] · b[k, j], for <see cref="Matrix.Block"/> rows r.</summary>
    /// <remarks>
    /// Eight sums in flight hide the multiply-add's latency, and each vector of b is loaded once for all of them.
    /// Exchanging <paramref name="across"/> and <paramref name="along"/> transposes a.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddBlock(
        double* a,
        nint across,
        nint along,
        double* b,
        int depth,
        double* c,
        int width,
        nint stride
    )
    {
        nint thrice = 3 * across;
        for (int j = 0; j < width; j += TLanes.Count)
        {
            TLanes s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            TLanes s4 = default,
                s5 = default,
                s6 = default,
                s7 = default;
            double* low = a;
            double* high = a + (4 * across);
            double* end = b + j + (depth * stride);
            for (double* column = b + j; column < end; column += stride, low += along, high += along)
            {
                var right = TLanes.Load(column);
                s0 = TLanes.MultiplyAdd(right, TLanes.Broadcast(low[0]), s0);
                s1 = TLanes.MultiplyAdd(right, TLanes.Broadcast(low[across]), s1);
                s2 = TLanes.MultiplyAdd(right, TLanes.Broadcast(low[2 * across]), s2);
                s3 = TLanes.MultiplyAdd(right, TLanes.Broadcast(low[thrice]), s3);
                s4 = TLanes.MultiplyAdd(right, TLanes.Broadcast(high[0]), s4);
                s5 = TLanes.MultiplyAdd(right, TLanes.Broadcast(high[across]), s5);
                s6 = TLanes.MultiplyAdd(right, TLanes.Broadcast(high[2 * across]), s6);
                s7 = TLanes.MultiplyAdd(right, TLanes.Broadcast(high[thrice]), s7);
            }

            Add(s0, c + j);
            Add(s1, c + j + stride);
            Add(s2, c + j + (2 * stride));
            Add(s3, c + j + (3 * stride));
            Add(s4, c + j + (4 * stride));
            Add(s5, c + j + (5 * stride));
            Add(s6, c + j + (6 * stride));
            Add(s7, c + j + (7 * stride));
        }
    }

    /// <summary>c[j] += Σₖ a[k] · b[k, j], for a single row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddRow(double* a, double* b, int depth, double* c, int width, nint stride)
    {
        for (int j = 0; j < width; j += TLanes.Count)
        {
            TLanes sum = default;
            for (int k = 0; k < depth; k++)
            {
                sum = TLanes.MultiplyAdd(TLanes.Load(b + j + (k * stride)), TLanes.Broadcast(a[k]), sum);
            }

            Add(sum, c + j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(TLanes value, double* destination) => (value + TLanes.Load(destination)).Store(destination);
}
