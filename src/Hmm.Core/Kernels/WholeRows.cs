using System.Runtime.Intrinsics;

namespace Hmm.Kernels;

/// <summary>Adds up rows that have a weight in every column, or adds to them, with one side in registers.</summary>
/// <remarks>
/// They go a tile of four vectors at a time. A tile that would overhang the row does its last vector more than once.
/// </remarks>
internal static unsafe class WholeRows
{
    public const int Tile = 4 * Lanes;

    private const int Lanes = 8;

    /// <summary>scores += the row of the weights that starts at each place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather(ReadOnlySpan<int> places, float[] weights, Span<float> scores)
    {
        fixed (float* table = weights, row = scores)
        {
            for (int first = 0; first < scores.Length; first += Tile)
            {
                var tile = new Columns(first, scores.Length);
                var sum = tile.Load(row);
                foreach (int place in places)
                {
                    sum += tile.Load(table + place);
                }

                tile.Store(sum, row);
            }
        }
    }

    /// <summary>The row of the gradient that starts at each place += errors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(ReadOnlySpan<int> places, ReadOnlySpan<float> errors, float[] gradient)
    {
        fixed (float* table = gradient, row = errors)
        {
            for (int first = 0; first < errors.Length; first += Tile)
            {
                var tile = new Columns(first, errors.Length);
                var added = tile.Load(row);
                foreach (int place in places)
                {
                    tile.Store(tile.Load(table + place) + added, table + place);
                }
            }
        }
    }

    internal readonly struct Columns(int first, int width)
    {
        private readonly nint a = first;
        private readonly nint b = Math.Min(first + Lanes, width - Lanes);
        private readonly nint c = Math.Min(first + (2 * Lanes), width - Lanes);
        private readonly nint d = Math.Min(first + (3 * Lanes), width - Lanes);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Four Load(float* row) =>
            new(Vector256.Load(row + a), Vector256.Load(row + b), Vector256.Load(row + c), Vector256.Load(row + d));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(Four values, float* row)
        {
            values.A.Store(row + a);
            values.B.Store(row + b);
            values.C.Store(row + c);
            values.D.Store(row + d);
        }
    }

    internal readonly record struct Four(Vector256<float> A, Vector256<float> B, Vector256<float> C, Vector256<float> D)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Four operator +(Four x, Four y) => new(x.A + y.A, x.B + y.B, x.C + y.C, x.D + y.D);
    }
}
