using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Hmm.Kernels;

/// <summary>Asks the processor for memory ahead of its use, so that the wait overlaps with other work.</summary>
/// <remarks>It is only a hint: it changes no result, and an address that has gone stale does no harm.</remarks>
internal static unsafe class Prefetch
{
    private const int LineBytes = 64;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Line<T>(ref readonly T item)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Unsafe.AsPointer(in item));
        }
    }

    /// <summary>The same for an item of an array, whose index may be out of range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Line<T>(T[] items, int index)
        where T : unmanaged => Line(in ((T*)Unsafe.AsPointer(in MemoryMarshal.GetArrayDataReference(items)))[index]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Line<T>(ref readonly T first, int count)
    {
        byte* start = (byte*)Unsafe.AsPointer(in first);
        for (byte* line = start; line < start + (count * Unsafe.SizeOf<T>()); line += LineBytes)
        {
            Line(in *line);
        }
    }
}
