using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hmm.Kernels;

/// <summary>A hash table from a 64-bit fingerprint to its number, at most two thirds full.</summary>
/// <remarks>A bucket is a cache line, whose slots are tried at once, so one try is nearly always enough.</remarks>
internal readonly struct FingerprintTable
{
    public const int MaxCount = (1 << NumberBits) - 1;

    private const int NumberBits = 24;
    private const int SlotsABucket = 8;

    /// <summary>How many fingerprints ahead a loop asks for the bucket that it will need.</summary>
    private const int Ahead = 16;

    private readonly ulong[] slots; // each is a fingerprint's low bits above its number plus one
    private readonly int origin; // the first slot that starts a cache line
    private readonly int shift;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FingerprintTable(ulong[] keys)
    {
        uint count = BitOperations.RoundUpToPowerOf2((uint)(3 * keys.Length / 2 / SlotsABucket) + 2);
        slots = GC.AllocateArray<ulong>((int)(count + 1) * SlotsABucket, pinned: true);
        origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(slots, 0) & 63) / sizeof(ulong);
        shift = 64 - BitOperations.Log2(count);

        // A fresh page that is read before it is written is fetched twice.
        slots.AsSpan().Clear();
        for (int number = 0; number < keys.Length; number++)
        {
            Fetch(keys[Math.Min(number + Ahead, keys.Length - 1)]);
            Locate(keys[number]) = (keys[number] << NumberBits) | (uint)(number + 1);
        }
    }

    /// <returns>Its number, or -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(ulong fingerprint) => (int)(Locate(fingerprint) & MaxCount) - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fetch(ulong fingerprint) => Prefetch.Line(in Bucket(fingerprint));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref ulong Bucket(ulong fingerprint) =>
        ref Unsafe.Add(
            ref MemoryMarshal.GetArrayDataReference(slots),
            (nuint)((uint)origin + ((fingerprint >> shift) * SlotsABucket))
        );

    /// <returns>Its slot, or the free one that it would take.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref ulong Locate(ulong fingerprint)
    {
        for (var wanted = Vector256.Create(fingerprint << NumberBits); ; fingerprint += 1UL << shift)
        {
            ref ulong bucket = ref Bucket(fingerprint);
            uint ends =
                Ends(Vector256.LoadUnsafe(in bucket), wanted) | (Ends(Vector256.LoadUnsafe(in bucket, 4), wanted) << 4);
            if (ends != 0)
            {
                return ref Unsafe.Add(ref bucket, BitOperations.TrailingZeroCount(ends));
            }
        }
    }

    /// <summary>A bit for each slot that is the one wanted, or is free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Ends(Vector256<ulong> four, Vector256<ulong> wanted) =>
        (
            Vector256.Equals(four & Vector256.Create(~(ulong)MaxCount), wanted) | Vector256.IsZero(four)
        ).ExtractMostSignificantBits();
}
