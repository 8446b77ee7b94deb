using System.Runtime.CompilerServices;

namespace Hmm.Numerics;

/// <summary>Lets a hot loop choose by arithmetic, where the processor could not foresee a branch.</summary>
internal static class Truth
{
    /// <returns>1 or 0.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Of(bool condition) => Unsafe.BitCast<bool, byte>(condition);
}
