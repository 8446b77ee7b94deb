using System.Runtime.Intrinsics;

namespace Hmm.Kernels;

/// <summary>Searches and copies a few bytes, a vector at a time.</summary>
internal static class Bytes
{
    /// <summary>How many bytes <see cref="Matches"/> looks at.</summary>
    public const int Step = 16;

    /// <summary>
    /// A bit for each match among the first <paramref name="length"/> bytes, or as many as a vector holds.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Matches(ReadOnlySpan<byte> text, int length, char wanted)
    {
        length = Math.Min(length, Vector128<byte>.Count);
        if (text.Length >= Vector128<byte>.Count)
        {
            return Vector128.Equals(Vector128.Create(text), Vector128.Create((byte)wanted)).ExtractMostSignificantBits()
                & ((1u << length) - 1);
        }

        uint found = 0;
        for (int i = 0; i < length; i++)
        {
            found |= text[i] == wanted ? 1u << i : 0;
        }

        return found;
    }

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
