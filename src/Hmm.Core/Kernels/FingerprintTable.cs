using System.Numerics;
using System.Runtime.Intrinsics;

namespace Hmm.Kernels;

/// <summary>A hash table from a 64-bit fingerprint to its number, at most two thirds full.</summary>
/// <remarks>A bucket's slots are tried at once, so the first try nearly always ends the search, found or not.</remarks>
internal readonly struct FingerprintTable
{
    public const int MaxCount = (1 << NumberBits) - 1;

    private const int NumberBits = 24;
    private const int SlotsABucket = 4;

    private readonly Vector256<ulong>[] buckets; // a slot is a fingerprint's low bits above its number plus one
    private readonly int shift;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FingerprintTable(ulong[] keys)
    {
        uint count = BitOperations.RoundUpToPowerOf2((uint)(3 * keys.Length / 2 / SlotsABucket) + 2);
        (buckets, shift) = (new Vector256<ulong>[count], 64 - BitOperations.Log2(count));
        for (int number = 0; number < keys.Length; number++)
        {
            Locate(keys[number]) = (keys[number] << NumberBits) | (uint)(number + 1);
        }
    }

    /// <returns>Its number, or -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(ulong fingerprint) => (int)(Locate(fingerprint) & MaxCount) - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fetch(ulong fingerprint) => Prefetch.Line(buckets, (int)(fingerprint >> shift));

    /// <returns>Its slot, or the free one that it would take.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref ulong Locate(ulong fingerprint)
    {
        var wanted = Vector256.Create(fingerprint << NumberBits);
        for (int place = (int)(fingerprint >> shift); ; place = (place + 1) & (buckets.Length - 1))
        {
            ref var bucket = ref buckets[place];
            var ends = Vector256.Equals(bucket & ~Vector256.Create<ulong>(MaxCount), wanted) | Vector256.IsZero(bucket);
            if (ends.ExtractMostSignificantBits() is not 0 and uint bits)
            {
                ref ulong first = ref Unsafe.As<Vector256<ulong>, ulong>(ref bucket);
                return ref Unsafe.Add(ref first, BitOperations.TrailingZeroCount(bits));
            }
        }
    }
}
