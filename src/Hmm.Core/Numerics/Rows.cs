using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hmm.Numerics;

/// <summary>
/// Vector loops over a padded row of a <see cref="Matrix"/>, which is too short to repay a general routine.
/// </summary>
internal static class Rows
{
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
