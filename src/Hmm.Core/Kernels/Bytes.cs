using System.Numerics;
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

    /// <summary>Whether part of a text has only ASCII letters, digits, commas and stops.</summary>
    /// <returns>False too for a part that is longer than a vector, or that no vector of the text holds.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool ArePlain(ReadOnlySpan<byte> text, Slice part)
    {
        if (part.Start < 0 || part.Length > Step || part.Start > text.Length - Step)
        {
            return false;
        }

        var bytes = Vector128.Create(text[part.Start..]);
        var plain =
            Within(bytes | Vector128.Create((byte)0x20), 'a', 'z')
            | Within(bytes, '0', '9')
            | Within(bytes | Vector128.Create((byte)2), '.', '.');
        return (~plain.ExtractMostSignificantBits() & ((1u << part.Length) - 1)) == 0;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector128<byte> Within(Vector128<byte> bytes, char low, char high) =>
            Vector128.LessThanOrEqual(bytes - Vector128.Create((byte)low), Vector128.Create((byte)(high - low)));
    }

    /// <summary>Finds where lines end, for as long as they have no blank and no control character.</summary>
    /// <returns>How many it found. It may stop early, and does so near the end of the text or of its room.</returns>
    public static int BareLines(ReadOnlySpan<byte> text, int start, Span<int> ends)
    {
        const int Bits = 64;
        int count = 0;
        for (ulong others = 0; others == 0 && start <= text.Length - Bits && count <= ends.Length - Bits; start += Bits)
        {
            var (breaks, low) = (0UL, 0UL);
            for (int part = 0; part < Bits; part += Step)
            {
                var bytes = Vector128.Create(text.Slice(start + part, Step));
                var isBreak = Vector128.Equals(bytes, Vector128.Create((byte)'\n'));
                var isLow = Vector128.LessThanOrEqual(bytes, Vector128.Create((byte)' '));
                breaks |= (ulong)isBreak.ExtractMostSignificantBits() << part;
                low |= (ulong)isLow.ExtractMostSignificantBits() << part;
            }

            others = low & ~breaks;
            for (breaks &= (others - 1) & ~others; breaks != 0; breaks &= breaks - 1)
            {
                ends[count++] = start + BitOperations.TrailingZeroCount(breaks);
            }
        }

        return count;
    }

    /// <summary>Takes the place of the general <c>Write</c>, which makes two interface calls for a few bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write(this ArrayBufferWriter<byte> output, ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(output.GetSpan(bytes.Length));
        output.Advance(bytes.Length);
    }

    /// <summary>A short part goes as one vector, whose excess the next write covers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(ReadOnlySpan<byte> text, Slice part, Span<byte> room)
    {
        if (part.Length <= Step && part.Start + Step <= text.Length)
        {
            Vector128.Create(text[part.Start..]).CopyTo(room);
        }
        else
        {
            text.Slice(part.Start, part.Length).CopyTo(room);
        }
    }
}
