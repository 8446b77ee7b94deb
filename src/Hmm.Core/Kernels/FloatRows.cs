using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hmm.Kernels;

/// <summary>Operations on a row of whole vectors of floats, with -∞ for padding and for cells ruled out.</summary>
internal static class FloatRows
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector256<float>> Vectors(Span<float> row) => MemoryMarshal.Cast<float, Vector256<float>>(row);

    /// <summary>Rules out every cell but some.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void KeepOnly(Span<float> row, ReadOnlySpan<int> kept, Span<float> scratch)
    {
        for (int i = 0; i < kept.Length; i++)
        {
            scratch[i] = row[kept[i]];
        }

        foreach (ref var part in Vectors(row))
        {
            part = Vector256.Create(float.NegativeInfinity);
        }

        for (int i = 0; i < kept.Length; i++)
        {
            row[kept[i]] = scratch[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountAbove(Span<float> row, float least)
    {
        int count = 0;
        foreach (var part in Vectors(row))
        {
            count += BitOperations.PopCount(
                Vector256.GreaterThan(part, Vector256.Create(least)).ExtractMostSignificantBits()
            );
        }

        return count;
    }

    /// <summary>The cells that are within a margin of the largest, in <paramref name="room"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<int> Within(Span<float> row, float margin, Span<int> room)
    {
        const int Bits = 64;
        var least = Vector256.Create(float.MaxNative(Max(row) - margin, float.MinValue));
        int count = 0;
        for (int first = 0; first < row.Length; first += Bits)
        {
            var (cells, shift) = (0UL, 0);
            foreach (var part in Vectors(row.Slice(first, Math.Min(Bits, row.Length - first))))
            {
                cells |= (ulong)Vector256.GreaterThanOrEqual(part, least).ExtractMostSignificantBits() << shift;
                shift += Vector256<float>.Count;
            }

            for (; cells != 0; cells &= cells - 1)
            {
                room[count++] = first + BitOperations.TrailingZeroCount(cells);
            }
        }

        return room[..count];
    }

    /// <summary>result = exp(row - its largest), but no less than exp(lowest), and 0 for the cells ruled out.</summary>
    /// <returns>That largest.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Exponentiate(Span<float> row, float lowest, Span<float> result)
    {
        // exp(x) = 2ⁿ · exp(x - n log 2). Adding the rounder leaves n, with the exponent's bias, in the last bits.
        var rounder = Vector256.Create((3 << 22) + 127f);
        float largest = Max(row);
        var from = Vectors(row);
        var to = Vectors(result);
        for (int i = 0; i < from.Length; i++)
        {
            var x = Vector256.MaxNative(from[i] - Vector256.Create(largest), Vector256.Create(lowest));
            var shifted = (x * 1.44269504f) + rounder;
            var r = x - ((shifted - rounder) * 0.693147181f);
            var series = Vector256.Create(1 / 720f);
            series = Vector256.MultiplyAddEstimate(series, r, Vector256.Create(1 / 120f));
            series = Vector256.MultiplyAddEstimate(series, r, Vector256.Create(1 / 24f));
            series = Vector256.MultiplyAddEstimate(series, r, Vector256.Create(1 / 6f));
            series = Vector256.MultiplyAddEstimate(series, r, Vector256.Create(1 / 2f));
            series = Vector256.MultiplyAddEstimate(series, r, Vector256<float>.One);
            series = Vector256.MultiplyAddEstimate(series, r, Vector256<float>.One);
            var isAllowed = Vector256.GreaterThan(from[i], Vector256.Create(float.NegativeInfinity));
            to[i] = (series * (shifted.AsInt32() << 23).AsSingle()) & isAllowed;
        }

        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Max(Span<float> row)
    {
        var best = Vector256.Create(float.NegativeInfinity);
        foreach (var part in Vectors(row))
        {
            best = Vector256.MaxNative(best, part);
        }

        var four = Vector128.MaxNative(best.GetLower(), best.GetUpper());
        return float.MaxNative(float.MaxNative(four[0], four[1]), float.MaxNative(four[2], four[3]));
    }
}
