namespace Hmm.Primitives;

/// <summary>Large arrays that are used again, since fresh pages cost about as much as a round's work on them.</summary>
/// <remarks>It holds them weakly, so it never keeps memory that the collector wants.</remarks>
internal sealed class IdleArrays<T>
{
    private const int Large = 1 << 16;
    private const int MaxKept = 64;

    private readonly List<WeakReference<T[]>> idle = [];

    /// <returns>An array of a length in a range, whose first <paramref name="least"/> values are 0; or null.</returns>
    public T[]? Take(int least, int most)
    {
        var array = least >= Large ? Remove(least, most) : null;
        array.AsSpan(0, array is null ? 0 : least).Clear();
        return array;
    }

    /// <summary>Takes an array that nothing uses any longer.</summary>
    public void Return(T[] array)
    {
        lock (idle)
        {
            idle.RemoveAll(entry => !entry.TryGetTarget(out _));
            idle.AddRange(array.Length >= Large && idle.Count < MaxKept ? [new(array)] : []);
        }
    }

    private T[]? Remove(int least, int most)
    {
        lock (idle)
        {
            for (int i = idle.Count - 1; i >= 0; i--)
            {
                if (idle[i].TryGetTarget(out var array) && array.Length >= least && array.Length <= most)
                {
                    idle.RemoveAt(i);
                    return array;
                }
            }

            return null;
        }
    }
}
