using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hmm.Kernels;

/// <summary>
/// Vector loops over a padded row of a <see cref="Matrix"/>, which is too short to repay a general routine.
/// </summary>
internal static class Rows
{
    /// <summary>How many rows ahead a loop asks for the memory that it will need.</summary>
    private const int Ahead = 8;

    /// <summary>to += from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(ReadOnlySpan<double> from, Span<double> to)
    {
        var source = MemoryMarshal.Cast<double, Vector<double>>(from);
        var target = MemoryMarshal.Cast<double, Vector<double>>(to);
        for (int i = 0; i < source.Length; i++)
        {
            target[i] += source[i];
        }
    }

    /// <summary>to[picks[k]] += from[k].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(Matrix from, int[] picks, Matrix to)
    {
        for (int row = 0; row < picks.Length; row++)
        {
            Prefetch.Line(in to[picks[Math.Min(row + Ahead, picks.Length - 1)], 0], to.Width);
            Add(from.Padded(row), to.Padded(picks[row]));
        }
    }

    /// <summary>to[k] = from[picks[k]], for rows whose length is a multiple of 8.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather(int[] from, int width, ReadOnlySpan<int> picks, int[] to)
    {
        for (int row = 0; row < picks.Length; row++)
        {
            Prefetch.Line(in from[picks[Math.Min(row + Ahead, picks.Length - 1)] * width], width + 1);
            for (int i = 0; i < width; i += Vector256<int>.Count)
            {
                Vector256.Create(from, (picks[row] * width) + i).CopyTo(to, (row * width) + i);
            }
        }
    }

    /// <summary>row = (row + addend) ∘ factors, at most 1, and 0 where below <paramref name="least"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> row, double addend, ReadOnlySpan<double> factors, double least)
    {
        var values = MemoryMarshal.Cast<double, Vector<double>>(row);
        var by = MemoryMarshal.Cast<double, Vector<double>>(factors);
        for (int i = 0; i < values.Length; i++)
        {
            var scaled = Vector.MinNative((values[i] + Vector.Create(addend)) * by[i], Vector<double>.One);
            values[i] = scaled & Vector.GreaterThanOrEqual<double>(scaled, Vector.Create(least));
        }
    }
}
