using System.Buffers;
using System.Runtime.CompilerServices;

namespace Hmm;

internal static class Appending
{
    /// <summary>Takes the place of the general <c>Write</c>, which makes two interface calls for a few bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write(this ArrayBufferWriter<byte> output, ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(output.GetSpan(bytes.Length));
        output.Advance(bytes.Length);
    }
}
