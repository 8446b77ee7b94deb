using System.Numerics;

namespace Hmm.Kernels;

internal static class Squares
{
    /// <summary>terms = [x - origin, (x - origin)²]. A row is too short to repay two general routines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void OfOffsets(ReadOnlySpan<double> x, ReadOnlySpan<double> origin, Span<double> terms)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= x.Length; i += Vector<double>.Count)
        {
            var offset = Vector.Create(x[i..]) - Vector.Create(origin[i..]);
            offset.CopyTo(terms[i..]);
            (offset * offset).CopyTo(terms[(x.Length + i)..]);
        }

        for (; i < x.Length; i++)
        {
            double offset = x[i] - origin[i];
            (terms[i], terms[x.Length + i]) = (offset, offset * offset);
        }
    }
}
