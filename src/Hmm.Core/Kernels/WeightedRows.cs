using System.Runtime.Intrinsics;

namespace Hmm.Kernels;

/// <summary>A row of a matrix, sparse or dense, times a table of floats whose rows are whole vectors.</summary>
internal static unsafe class WeightedRows
{
    /// <summary>The floats that stay in registers together. A table of this width is read once.</summary>
    public const int Tile = WholeRows.Tile;

    /// <summary>Where each row of a table starts, for a product with a dense row.</summary>
    public static int[] Places(int rows, int width) => [.. Enumerable.Range(0, rows).Select(row => row * width)];

    /// <summary>sums += Σₖ factors[k] · the row of the table that starts at places[k].</summary>
    /// <remarks>Odd and even rows have sums of their own, so that no product waits for the one before.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather(ReadOnlySpan<float> factors, ReadOnlySpan<int> places, float[] table, Span<float> sums)
    {
        places = places[..factors.Length];
        fixed (float* rows = table, row = sums)
        {
            for (int first = 0; first < sums.Length; first += Tile)
            {
                var tile = new WholeRows.Columns(first, sums.Length);
                var (even, odd) = (tile.Load(row), default(WholeRows.Four));
                int k = 0;
                for (; k + 1 < factors.Length; k += 2)
                {
                    even = Plus(even, factors[k], tile.Load(rows + places[k]));
                    odd = Plus(odd, factors[k + 1], tile.Load(rows + places[k + 1]));
                }

                if (k < factors.Length)
                {
                    even = Plus(even, factors[k], tile.Load(rows + places[k]));
                }

                tile.Store(even + odd, row);
            }
        }
    }

    /// <summary>The reverse: the row of the table that starts at places[k] += factors[k] · added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(
        ReadOnlySpan<float> factors,
        ReadOnlySpan<int> places,
        ReadOnlySpan<float> added,
        float[] table
    )
    {
        places = places[..factors.Length];
        fixed (float* rows = table, row = added)
        {
            for (int first = 0; first < added.Length; first += Tile)
            {
                var tile = new WholeRows.Columns(first, added.Length);
                var terms = tile.Load(row);
                for (int k = 0; k < factors.Length; k++)
                {
                    float* target = rows + places[k];
                    tile.Store(Plus(tile.Load(target), factors[k], terms), target);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static WholeRows.Four Plus(WholeRows.Four sum, float factor, WholeRows.Four terms)
    {
        var by = Vector256.Create(factor);
        return new(
            Vector256.MultiplyAddEstimate(terms.A, by, sum.A),
            Vector256.MultiplyAddEstimate(terms.B, by, sum.B),
            Vector256.MultiplyAddEstimate(terms.C, by, sum.C),
            Vector256.MultiplyAddEstimate(terms.D, by, sum.D)
        );
    }
}
