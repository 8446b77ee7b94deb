using System.Runtime.InteropServices;

namespace Hmm.Storage;

/// <summary>Large buffers in pages of 2 MB, which Linux gives to those who ask.</summary>
/// <remarks>On a virtual machine, the first touch of small pages costs ten times the copy that fills them.</remarks>
internal static unsafe partial class HugePages
{
    private const int PageBytes = 2 << 20;
    private const int AdviseHuge = 14;

    /// <summary>A buffer that is not cleared.</summary>
    public static Memory<byte> Allocate(int length)
    {
        if (!OperatingSystem.IsLinux() || length is < PageBytes / 2 or > int.MaxValue / 2)
        {
            return GC.AllocateUninitializedArray<byte>(length);
        }

        // Only whole, aligned pages can be huge. The room around them is never touched, so it takes no memory.
        int rounded = (length + PageBytes - 1) & -PageBytes;
        byte[] room = GC.AllocateUninitializedArray<byte>(rounded + PageBytes);
        fixed (byte* start = room)
        {
            int skipped = (int)(-(nint)start & (PageBytes - 1));
            _ = Advise(start + skipped, (nuint)rounded, AdviseHuge);
            return room.AsMemory(skipped, length);
        }
    }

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

    [LibraryImport("libc", EntryPoint = "madvise")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int Advise(byte* start, nuint length, int advice);
}
