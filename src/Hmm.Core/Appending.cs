using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Hmm.Corpora;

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

    /// <summary>Writes part of a text. A short part goes as one vector, whose excess the next write covers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write(this ArrayBufferWriter<byte> output, ReadOnlySpan<byte> text, Slice part)
    {
        if (part.Length <= Vector128<byte>.Count && part.Start + Vector128<byte>.Count <= text.Length)
        {
            Vector128.Create(text[part.Start..]).CopyTo(output.GetSpan(Vector128<byte>.Count));
            output.Advance(part.Length);
        }
        else
        {
            output.Write(text.Slice(part.Start, part.Length));
        }
    }
}
