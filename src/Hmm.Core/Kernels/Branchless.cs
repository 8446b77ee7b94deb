namespace Hmm.Kernels;

/// <summary>Lets a hot loop choose by arithmetic, where the processor could not foresee a branch.</summary>
internal static class Branchless
{
    /// <returns>1 or 0.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Bit(bool condition) => Unsafe.BitCast<bool, byte>(condition);
}
