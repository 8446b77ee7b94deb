using System.Runtime.InteropServices;

namespace Hmm.Primitives;

/// <summary>Large buffers in pages of 2 MB, which Linux gives to those who ask.</summary>
/// <remarks>On a virtual machine, the first touch of small pages costs ten times the copy that fills them.</remarks>
internal static class HugePages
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
        return room.AsMemory(Advise(room, room.Length - 1), length);
    }

    /// <summary>An array that is not cleared. All of it but its two ends can be in huge pages.</summary>
    public static T[] Uncleared<T>(int length)
        where T : unmanaged
    {
        var array = GC.AllocateUninitializedArray<T>(length);
        long bytes = (long)length * Unsafe.SizeOf<T>();
        _ = OperatingSystem.IsLinux() && bytes > PageBytes ? Advise(array, bytes) : 0;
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

    /// <summary>Asks for huge pages for the first bytes of an array. It is only a hint.</summary>
    /// <returns>How many bytes come before the first of those pages.</returns>
    private static int Advise(Array array, long bytes)
    {
        var pin = GCHandle.Alloc(array, GCHandleType.Pinned);
        nint start = pin.AddrOfPinnedObject();
        int skipped = (int)(-start & (PageBytes - 1));
        _ = Advise(start + skipped, (nuint)((bytes - skipped) & -PageBytes), AdviseHuge);
        pin.Free();
        return skipped;
    }

    [DllImport("libc", EntryPoint = "madvise")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Advise(nint start, nuint length, int advice);
}
