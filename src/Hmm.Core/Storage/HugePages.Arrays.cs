using System.Runtime.InteropServices;

namespace Hmm.Storage;

internal static unsafe partial class HugePages
{
    /// <summary>An array that is not cleared. All of it but its two ends can be in huge pages.</summary>
    public static T[] Uncleared<T>(int length)
        where T : unmanaged
    {
        var array = GC.AllocateUninitializedArray<T>(length);
        long bytes = (long)length * sizeof(T);
        if (OperatingSystem.IsLinux() && bytes > PageBytes)
        {
            fixed (T* start = &MemoryMarshal.GetArrayDataReference(array))
            {
                long skipped = -(nint)start & (PageBytes - 1);
                _ = Advise((byte*)start + skipped, (nuint)((bytes - skipped) & -PageBytes), AdviseHuge);
            }
        }

        return array;
    }

    /// <summary>Makes room for <paramref name="more"/> values after the first <paramref name="used"/>.</summary>
    public static Span<T> Extend<T>(ref T[] array, int used, int more)
        where T : unmanaged
    {
        int length = checked(used + more);
        if (length > array.Length)
        {
            var larger = Uncleared<T>((int)Math.Max(length, Math.Min(Array.MaxLength, 2L * array.Length)));
            array.AsSpan(0, used).CopyTo(larger);
            array = larger;
        }

        return array.AsSpan(used, more);
    }
}
