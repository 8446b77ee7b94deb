namespace Hmm.Kernels;

/// <summary>Lists of different lengths, numbered from 0, in one array. A list never changes once it is added.</summary>
/// <param name="empty">How many empty lists it starts with.</param>
internal sealed class RaggedArray<T>(int empty = 0)
    where T : unmanaged
{
    private int[] starts = new int[empty + 1];
    private T[] items = [];
    private int count = empty;

    /// <summary>Every list, end to end.</summary>
    public T[] Items => items;

    public long Bytes => (4L * count) + ((long)starts[count] * Unsafe.SizeOf<T>());

    public ReadOnlySpan<T> this[int list]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(items, starts[list], starts[list + 1] - starts[list]);
    }

    public void Add(ReadOnlySpan<T> list)
    {
        Buffers.Grow(ref starts, count + 2);
        Buffers.Grow(ref items, (long)starts[count] + list.Length);
        list.CopyTo(items.AsSpan(starts[count]));
        starts[count + 1] = starts[count++] + list.Length;
    }

    /// <summary>Where each of some lists is.</summary>
    public void Locate(ReadOnlySpan<int> lists, Span<Slice> places)
    {
        for (int i = 0; i < lists.Length; i++)
        {
            places[i] = Locate(lists[i]);
        }
    }

    /// <summary>Where a list is among the <see cref="Items"/>, which are soon to be read there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Slice Locate(int list)
    {
        Prefetch.Line(items, starts[list]);
        return Slice.Between(starts[list], starts[list + 1]);
    }
}
