using System.Numerics;
using System.Text;

namespace Hmm.Text;

/// <summary>Numbers UTF-8 strings from 0 in the order they first come, with no allocation per string.</summary>
/// <remarks>Any number of threads may read one that is no longer added to.</remarks>
internal sealed class Vocabulary : IPackable
{
    private byte[] bytes = new byte[256];
    private int[] starts = new int[33]; // [Count + 1]: entry i is bytes[starts[i]..starts[i + 1]]
    private WordSlot[] slots = new WordSlot[64]; // open addressing, at most half full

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
        vocabulary.slots = new WordSlot[BitOperations.RoundUpToPowerOf2((uint)(2 * starts.Length))];
        vocabulary.slots.AsSpan().Clear();
        for (int id = 0; id < vocabulary.Count; id++)
        {
            Unpacker.Require(starts[id] <= starts[id + 1] && starts[id + 1] <= bytes.Length, "vocabulary");
            var entry = bytes.AsSpan(starts[id]..starts[id + 1]);
            var key = WordSlot.KeyOf(entry);
            ref var slot = ref vocabulary.Locate(entry, key);
            Unpacker.Require(slot.IsFree, "vocabulary");
            slot = key with { IdPlusOne = id + 1 };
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
    public int Find(ReadOnlySpan<byte> entry) => Locate(entry, WordSlot.KeyOf(entry)).Id;

    /// <summary>Prepares a <see cref="Glance"/> at a text's word, so that the waits for many words overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WordProbe Expect(ReadOnlySpan<byte> text, Slice word) => WordSlot.Expect(slots, text, word);

    /// <returns>Most words' ids; or -1, which leaves it to <see cref="Find(ReadOnlySpan{byte})"/> to say.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Glance(in WordProbe probe) => slots[probe.Place].IdFor(probe);

    public int Find(string entry) => Find(Encoding.UTF8.GetBytes(entry));

    /// <returns>The entry's id, which is the former <see cref="Count"/> if the entry is new.</returns>
    public int Add(ReadOnlySpan<byte> entry)
    {
        var key = WordSlot.KeyOf(entry);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref WordSlot Locate(ReadOnlySpan<byte> entry, WordSlot key)
    {
        var table = slots;
        for (int place = key.Place; ; place++)
        {
            ref var slot = ref table[place & (table.Length - 1)];
            bool alike = slot.Matches(key);
            if ((alike && (entry.Length <= WordSlot.Short || entry.SequenceEqual(this[slot.Id]))) || slot.IsFree)
            {
                return ref slot;
            }
        }
    }

    private int Append(ReadOnlySpan<byte> entry, WordSlot key, ref WordSlot slot)
    {
        int start = starts[Count];
        Buffers.Grow(ref bytes, (long)start + entry.Length);
        Buffers.Grow(ref starts, Count + 2);
        entry.CopyTo(bytes.AsSpan(start));
        starts[++Count] = start + entry.Length;
        slot = key with { IdPlusOne = Count };
        if (2 * Count >= slots.Length)
        {
            Rehash();
        }

        return Count - 1;
    }

    private void Rehash()
    {
        var old = slots;
        slots = new WordSlot[2 * old.Length];
        foreach (var slot in old)
        {
            int place = slot.Place;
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
}
