using System.Runtime.Intrinsics;

namespace Hmm.Kernels;

/// <summary>Lets a hot loop choose by arithmetic, where the processor could not foresee a branch.</summary>
internal static class Branchless
{
    /// <returns>1 or 0.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Bit(bool condition) => Unsafe.BitCast<bool, byte>(condition);

    /// <summary>held = (value, payload) if the value is the larger, or if <paramref name="force"/> is 1.</summary>
    /// <typeparam name="T">A double, and eight bytes after it.</typeparam>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void KeepLarger<T>(ref T held, double value, long payload, int force)
        where T : unmanaged
    {
        ref var pair = ref Unsafe.As<T, Vector128<double>>(ref held);
        var values = Vector128.Create(value);
        var wins = Vector128.GreaterThan(values, Vector128.Create(pair[0])) | Vector128.Create(-(long)force).AsDouble();
        pair = Vector128.ConditionalSelect(wins, values.AsInt64().WithElement(1, payload).AsDouble(), pair);
    }
}
