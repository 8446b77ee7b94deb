namespace Hmm.Kernels;

/// <summary>Three neighbouring entries of a <see cref="WindowRows"/>, and where the sum of their rows goes.</summary>
internal readonly record struct Window(int Before, int Own, int After, int Target);

/// <summary>For each entry, three rows of floats: what it adds from the left, the middle and the right.</summary>
/// <param name="width">The length of a row, in whole vectors.</param>
internal sealed class WindowRows(int width)
{
    public const int Sides = 3;

    /// <summary>The rows are kept in pages, so that none is ever copied.</summary>
    public const int EntriesAPage = 1024;

    /// <summary>[entry, side, cell].</summary>
    public List<float[]> Pages { get; } = [];

    /// <summary>Where a row starts in its page.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Place(int entry, int side) => (((entry & (EntriesAPage - 1)) * Sides) + side) * width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Row(int entry, int side) => new(Pages[entry / EntriesAPage], Place(entry, side), width);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(ReadOnlySpan<Window> windows, Span<float> sums)
    {
        foreach (var window in windows)
        {
            Prefetch.Line(in Row(window.Before, 0)[0], width);
            Prefetch.Line(in Row(window.Own, 1)[0], width);
            Prefetch.Line(in Row(window.After, 2)[0], width);
        }

        foreach (var window in windows)
        {
            var sum = FloatRows.Vectors(sums.Slice(window.Target, width));
            var left = FloatRows.Vectors(Row(window.Before, 0))[..sum.Length];
            var middle = FloatRows.Vectors(Row(window.Own, 1))[..sum.Length];
            var right = FloatRows.Vectors(Row(window.After, 2))[..sum.Length];
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] = middle[i] + left[i] + right[i];
            }
        }
    }
}
