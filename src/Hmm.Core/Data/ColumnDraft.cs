using System.Numerics.Tensors;

namespace Hmm.Data;

/// <summary>A column of a shard as it is spelt, with room for more.</summary>
/// <param name="room">How many tokens are expected.</param>
internal sealed class ColumnDraft(int room)
{
    private int[] ids = [];

    public Vocabulary Values { get; private set; } = new();

    public Span<int> Extend(int used, int more)
    {
        ids = ids.Length == 0 && more > 0 ? HugePages.Uncleared<int>(room) : ids;
        return HugePages.Extend(ref ids, used, more);
    }

    /// <summary>Writes its values and ids, and forgets them.</summary>
    public void Drain(Packer packer, int tokens)
    {
        var numbers = ids.AsSpan(0, tokens);
        TensorPrimitives.Add(numbers, 1, numbers);
        Values.Pack(packer);
        packer.Numbers(numbers);
        Values = new Vocabulary();
    }

    /// <summary>Adds some of the tokens that <see cref="Drain"/> wrote, after the first so many of its own.</summary>
    public void Add(Unpacker packed, Slice tokens, int used)
    {
        const int Unseen = -2;
        var (source, numbers) = (Vocabulary.Unpack(packed), packed.Numbers());
        int[] known = new int[source.Count + 1];
        Array.Fill(known, Unseen);
        known[0] = -1;
        var added = Extend(used, tokens.Length);
        var taken = numbers.AsSpan(tokens.Start, tokens.Length);
        for (int i = 0; i < added.Length; i++)
        {
            ref int id = ref known[taken[i]];
            added[i] = id != Unseen ? id : id = Values.Add(source[taken[i] - 1]);
        }
    }

    public Column Composed(int tokens)
    {
        int[] exact = HugePages.Uncleared<int>(tokens);
        ids.AsSpan(0, tokens).CopyTo(exact);
        var all = Enumerable.Range(0, Values.Count);
        if (all.All(id => Spelling.Compose(Values[id]) == Values[id]))
        {
            return new Column(Values, exact);
        }

        var composed = new Vocabulary();
        int[] renumbered = [.. all.Select(id => composed.Add(Spelling.Compose(Values[id])))];
        foreach (ref int id in exact.AsSpan())
        {
            id = id < 0 ? id : renumbered[id];
        }

        return new Column(composed, exact);
    }
}
