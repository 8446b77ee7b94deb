namespace Hmm.Primitives;

/// <summary>Arrays that are reused and grow on demand, and the check that comes before any large allocation.</summary>
internal static class Buffers
{
    /// <summary>Below this many bytes, an allocation is not worth asking the garbage collector about.</summary>
    private const long Small = 16 << 20;

    /// <summary>The memory this process may use: the machine's, the container's or the configured heap limit.</summary>
    public static long Memory => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Makes <paramref name="array"/> at least <paramref name="length"/> long, keeping its content.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Grow<T>(ref T[] array, long length)
    {
        if (length > array.Length)
        {
            Resize(ref array, length);
        }
    }

    /// <summary>Refuses work that needs more than half of the memory, since its results need room too.</summary>
    /// <param name="what">What needs the memory, as the subject of a sentence.</param>
    /// <param name="remedy">What the user can do about it, as a sentence.</param>
    public static void Require(double bytes, string what, string remedy)
    {
        if (bytes > Small && bytes > Memory / 2)
        {
            throw new HmmException(
                $"{what} needs about {bytes / (1 << 20):F0} MB, over half of the {Memory >> 20} MB there is. {remedy}"
            );
        }
    }

    private static void Resize<T>(ref T[] array, long length)
    {
        const string Remedy = "Use shorter sentences, fewer tags or a smaller vocabulary.";
        if (length > Array.MaxLength)
        {
            throw new HmmException($"A table of {length} entries is more than an array can hold. {Remedy}");
        }

        Require((double)length * Unsafe.SizeOf<T>(), "A table", Remedy);

        // Array.Resize is not precompiled for every type of item.
        var larger = new T[Math.Min(Array.MaxLength, Math.Max(length, 2L * array.Length))];
        Array.Copy(array, larger, array.Length);
        array = larger;
    }
}
