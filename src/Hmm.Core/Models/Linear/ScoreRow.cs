using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Hmm.Inference;

namespace Hmm.Models.Linear;

/// <summary>Operations on one token's scores: whole vectors, with -∞ for the padding and for tags ruled out.</summary>
internal static class ScoreRow
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector256<float>> Vectors(Span<float> row) => MemoryMarshal.Cast<float, Vector256<float>>(row);

    /// <summary>Rules out every tag but some.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void KeepOnly(Span<float> row, Span<Candidate> kept)
    {
        foreach (ref var candidate in kept)
        {
            candidate = candidate with { Score = row[candidate.Tag] };
        }

        foreach (ref var part in Vectors(row))
        {
            part = Vector256.Create(float.NegativeInfinity);
        }

        foreach (ref var candidate in kept)
        {
            row[candidate.Tag] = (float)candidate.Score;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountAbove(Span<float> row, float least)
    {
        int count = 0;
        foreach (var part in Vectors(row))
        {
            count += BitOperations.PopCount(
                Vector256.GreaterThan(part, Vector256.Create(least)).ExtractMostSignificantBits()
            );
        }

        return count;
    }

    /// <summary>The tags that score within a beam of the best, in <paramref name="room"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<Candidate> Within(Span<float> row, float beam, Span<Candidate> room)
    {
        const int Bits = 64;
        var least = Vector256.Create(float.MaxNative(Max(row) - beam, float.MinValue));
        int count = 0;
        for (int first = 0; first < row.Length; first += Bits)
        {
            var (tags, shift) = (0UL, 0);
            foreach (var part in Vectors(row.Slice(first, Math.Min(Bits, row.Length - first))))
            {
                tags |= (ulong)Vector256.GreaterThanOrEqual(part, least).ExtractMostSignificantBits() << shift;
                shift += Vector256<float>.Count;
            }

            for (; tags != 0; tags &= tags - 1)
            {
                int tag = first + BitOperations.TrailingZeroCount(tags);
                room[count++] = new Candidate(tag, 0, row[tag]);
            }
        }

        return room[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Max(Span<float> row)
    {
        var best = Vector256.Create(float.NegativeInfinity);
        foreach (var part in Vectors(row))
        {
            best = Vector256.MaxNative(best, part);
        }

        var four = Vector128.MaxNative(best.GetLower(), best.GetUpper());
        return float.MaxNative(float.MaxNative(four[0], four[1]), float.MaxNative(four[2], four[3]));
    }
}
