using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;

namespace Hmm.Text;

/// <summary>Numbers UTF-8 strings from 0 in the order they first come, with no allocation per string.</summary>
/// <remarks>Any number of threads may read one that is no longer added to.</remarks>
internal sealed class Vocabulary : IPackable
{
    // Ids do not depend on the hash, so a random seed costs no repeatability, and no input can aim for collisions.
    private static readonly long Seed = Random.Shared.NextInt64();

    private byte[] bytes = new byte[256];
    private int[] starts = new int[33]; // [Count + 1]: entry i is bytes[starts[i]..starts[i + 1]]
    private Slot[] slots = new Slot[64]; // open addressing, at most half full

    public int Count { get; private set; }

    public long Bytes => bytes.Length + (4L * starts.Length) + (16L * slots.Length);

    public ReadOnlySpan<byte> this[int id] => bytes.AsSpan(starts[id], starts[id + 1] - starts[id]);

    public static Vocabulary Of(IEnumerable<string> entries)
    {
        var vocabulary = new Vocabulary();
        foreach (string entry in entries)
        {
            vocabulary.Add(entry);
        }

        return vocabulary;
    }

    public static Vocabulary Unpack(Unpacker unpacker)
    {
        int[] starts = unpacker.Array<int>();
        byte[] bytes = unpacker.Array<byte>();
        Unpacker.Require(starts is [0, ..] && starts[^1] == bytes.Length, "vocabulary");
        var vocabulary = new Vocabulary { bytes = bytes, starts = starts, Count = starts.Length - 1 };

        // A fresh page that is read before it is written is fetched twice.
        vocabulary.slots = new Slot[BitOperations.RoundUpToPowerOf2((uint)(2 * starts.Length))];
        vocabulary.slots.AsSpan().Clear();
        for (int id = 0; id < vocabulary.Count; id++)
        {
            Unpacker.Require(starts[id] <= starts[id + 1] && starts[id + 1] <= bytes.Length, "vocabulary");
            var entry = bytes.AsSpan(starts[id]..starts[id + 1]);
            ulong key = Key(entry);
            ref var slot = ref vocabulary.Locate(entry, key);
            Unpacker.Require(slot.IsFree, "vocabulary");
            slot = new Slot(key, entry.Length, id + 1);
        }

        return vocabulary;
    }

    public void Pack(Packer packer)
    {
        packer.Array<int>(starts.AsSpan(0, Count + 1));
        packer.Array<byte>(bytes.AsSpan(0, starts[Count]));
    }

    public string Text(int id) => Encoding.UTF8.GetString(this[id]);

    public IEnumerable<string> Texts() => Enumerable.Range(0, Count).Select(Text);

    public Vocabulary Clone() =>
        new() { bytes = [.. bytes], starts = [.. starts], slots = [.. slots], Count = Count };

    /// <returns>The entry's id, or -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(ReadOnlySpan<byte> entry) => Locate(entry, Key(entry)).Id;

    public int Find(string entry) => Find(Encoding.UTF8.GetBytes(entry));

    /// <returns>The entry's id, which is the former <see cref="Count"/> if the entry is new.</returns>
    public int Add(ReadOnlySpan<byte> entry)
    {
        ulong key = Key(entry);
        ref var slot = ref Locate(entry, key);
        return slot.IsFree ? Append(entry, key, ref slot) : slot.Id;
    }

    public int Add(string entry) => Add(Encoding.UTF8.GetBytes(entry));

    /// <returns>The id here of each entry of <paramref name="other"/>.</returns>
    public int[] AddAll(Vocabulary other)
    {
        int[] ids = new int[other.Count];
        for (int id = 0; id < ids.Length; id++)
        {
            ids[id] = Add(other[id]);
        }

        return ids;
    }

    /// <returns>The id here, or -1, of each entry of <paramref name="other"/>.</returns>
    public int[] FindAll(Vocabulary other)
    {
        int[] ids = new int[other.Count];
        for (int id = 0; id < ids.Length; id++)
        {
            ids[id] = Find(other[id]);
        }

        return ids;
    }

    /// <summary>An entry of up to eight bytes, as most words are, is its own key. A longer one has a hash.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Key(ReadOnlySpan<byte> entry) =>
        entry.Length switch
        {
            > sizeof(ulong) => Hash(entry),
            >= sizeof(uint) => MemoryMarshal.Read<uint>(entry)
                | ((ulong)MemoryMarshal.Read<uint>(entry[^sizeof(uint)..]) << 32),
            > 0 => (ulong)(entry[0] | (entry[entry.Length / 2] << 8) | (entry[^1] << 16)),
            _ => 0,
        };

    private static ulong Hash(ReadOnlySpan<byte> entry)
    {
        ulong hash = MemoryMarshal.Read<ulong>(entry[^sizeof(ulong)..]);
        for (; entry.Length > sizeof(ulong); entry = entry[sizeof(ulong)..])
        {
            hash = Mix(hash) ^ MemoryMarshal.Read<ulong>(entry);
        }

        return hash;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Place(ulong key) => (int)(Mix(key) >> 33);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong value)
    {
        ulong mixed = (value ^ (ulong)Seed) * 0x9E3779B97F4A7C15;
        return (mixed ^ (mixed >> 32)) * 0xD1B54A32D192ED03;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Slot Locate(ReadOnlySpan<byte> entry, ulong key)
    {
        var table = slots;
        for (int place = Place(key); ; place++)
        {
            ref var slot = ref table[place & (table.Length - 1)];
            bool alike = slot.Key == key && slot.Length == entry.Length;
            if ((alike && (entry.Length <= sizeof(ulong) || entry.SequenceEqual(this[slot.Id]))) || slot.IsFree)
            {
                return ref slot;
            }
        }
    }

    private int Append(ReadOnlySpan<byte> entry, ulong key, ref Slot slot)
    {
        int start = starts[Count];
        Buffers.Grow(ref bytes, (long)start + entry.Length);
        Buffers.Grow(ref starts, Count + 2);
        entry.CopyTo(bytes.AsSpan(start));
        starts[++Count] = start + entry.Length;
        slot = new Slot(key, entry.Length, Count);
        if (2 * Count >= slots.Length)
        {
            Rehash();
        }

        return Count - 1;
    }

    private void Rehash()
    {
        var old = slots;
        slots = new Slot[2 * old.Length];
        foreach (var slot in old)
        {
            int place = Place(slot.Key);
            while (!slot.IsFree && !slots[place & (slots.Length - 1)].IsFree)
            {
                place++;
            }

            if (!slot.IsFree)
            {
                slots[place & (slots.Length - 1)] = slot;
            }
        }
    }

    private readonly record struct Slot(ulong Key, int Length, int IdPlusOne)
    {
        public bool IsFree => IdPlusOne == 0;

        public int Id => IdPlusOne - 1;
    }
}
