namespace Hmm.Numerics;

/// <summary>
/// Large pinned arrays that are used again, since fresh pages cost about as much as a round's work on them.
/// </summary>
/// <remarks>It holds them weakly, so it never keeps memory that the collector wants.</remarks>
internal static class PinnedArrays
{
    private const int Large = 1 << 16;
    private const int MostKept = 64;

    private static readonly List<WeakReference<double[]>> Idle = [];

    /// <summary>An array whose first <paramref name="length"/> values are 0.</summary>
    public static double[] Zeros(int length)
    {
        if (length >= Large && Take(length) is { } used)
        {
            Array.Clear(used, 0, length);
            return used;
        }

        return GC.AllocateArray<double>(length, pinned: true);
    }

    public static void Return(double[] array)
    {
        lock (Idle)
        {
            Idle.RemoveAll(entry => !entry.TryGetTarget(out _));
            Idle.AddRange(array.Length >= Large && Idle.Count < MostKept ? [new(array)] : []);
        }
    }

    private static double[]? Take(int length)
    {
        lock (Idle)
        {
            for (int i = Idle.Count - 1; i >= 0; i--)
            {
                if (Idle[i].TryGetTarget(out double[]? array) && array.Length >= length && array.Length / 2 < length)
                {
                    Idle.RemoveAt(i);
                    return array;
                }
            }

            return null;
        }
    }
}
