using System.Runtime.InteropServices;

namespace Hmm.Kernels;

/// <summary>A word's key of twelve bytes, and the first slot of a table in which it may be.</summary>
internal readonly record struct WordProbe(ulong Head, uint Tail, int Place);

/// <summary>A slot of a hash table of words: a key of twelve bytes, with or without its id.</summary>
/// <remarks>A short word's key is its bytes, then zeros, then its length. A long one's is a hash.</remarks>
internal readonly record struct WordSlot(ulong Head, uint Tail, int IdPlusOne = 0)
{
    /// <summary>The most bytes of a word that is its own key, as nearly all are.</summary>
    public const int Short = 11;

    // Ids do not depend on the hash, so a random seed costs no repeatability, and no input can aim for collisions.
    private static readonly ulong Seed = (ulong)Random.Shared.NextInt64() | 1;

    public bool IsFree => IdPlusOne == 0;

    public int Id => IdPlusOne - 1;

    public int Place
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (int)(Mix(Head + (Tail * Seed)) >> 33);
    }

    /// <summary>From the right place on, it keeps any number of a key's bytes.</summary>
    private static ReadOnlySpan<byte> Masks =>
        [255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WordSlot KeyOf(ReadOnlySpan<byte> word)
    {
        int length = word.Length;
        if (length > Short)
        {
            return new WordSlot(Hash(word), uint.MaxValue);
        }

        // Reads that overlap put the same byte in the same place.
        ulong last = length >= 4 ? MemoryMarshal.Read<uint>(word[^4..]) : 0;
        ulong head =
            length >= 8 ? MemoryMarshal.Read<ulong>(word)
            : length >= 4 ? MemoryMarshal.Read<uint>(word) | (last << (8 * (length - 4)))
            : length > 0 ? (uint)(word[0] | (word[length / 2] << (8 * (length / 2))) | (word[^1] << (8 * (length - 1))))
            : 0;
        return new WordSlot(head, (uint)(length > 8 ? last >> (8 * (12 - length)) : 0) | ((uint)length << 24));
    }

    /// <summary>Works out the key of a text's word with no branch to foresee, and asks for its slot's memory.</summary>
    /// <returns>For a long word, or one that does not stand well inside the text, a key that no slot has.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WordProbe Expect(WordSlot[] slots, ReadOnlySpan<byte> text, Slice word)
    {
        const int Long = Short + 1;
        if (word.Start < 0 || word.Start > text.Length - Long)
        {
            return new WordProbe(0, Long << 24, 0);
        }

        int length = word.Length + ((Long - word.Length) & ((Long - word.Length) >> 31));
        ref byte first = ref Unsafe.Add(ref MemoryMarshal.GetReference(text), word.Start);
        ref byte mask = ref Unsafe.Add(ref MemoryMarshal.GetReference(Masks), Long - length);
        ulong head = Unsafe.ReadUnaligned<ulong>(in first) & Unsafe.ReadUnaligned<ulong>(in mask);
        uint tail = Unsafe.ReadUnaligned<uint>(in Unsafe.Add(ref first, 8));
        tail = (tail & Unsafe.ReadUnaligned<uint>(in Unsafe.Add(ref mask, 8)) & 0xFFFFFF) | ((uint)length << 24);
        int place = new WordSlot(head, tail).Place & (slots.Length - 1);
        Prefetch.Line(slots, place);
        return new WordProbe(head, tail, place);
    }

    public bool Matches(WordSlot key) => ((Head ^ key.Head) | (Tail ^ key.Tail)) == 0;

    /// <returns>Its id if it has the key, or else -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IdFor(in WordProbe probe) => (IdPlusOne & -Branchless.Bit(Matches(new(probe.Head, probe.Tail)))) - 1;

    private static ulong Hash(ReadOnlySpan<byte> word)
    {
        ulong hash = MemoryMarshal.Read<ulong>(word[^sizeof(ulong)..]);
        for (; word.Length > sizeof(ulong); word = word[sizeof(ulong)..])
        {
            hash = Mix(hash) ^ MemoryMarshal.Read<ulong>(word);
        }

        return hash;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong value)
    {
        ulong mixed = (value ^ Seed) * 0x9E3779B97F4A7C15;
        return (mixed ^ (mixed >> 32)) * 0xD1B54A32D192ED03;
    }
}
