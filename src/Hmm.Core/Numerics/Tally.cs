using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hmm.Storage;

namespace Hmm.Numerics;

/// <summary>Three numbers that were seen together, such as the tags of a trigram.</summary>
internal readonly record struct Triple(int A, int B, int C)
{
    public override int GetHashCode() => (((A * 1_000_003) + B) * 8191) + C;
}

/// <summary>Counts of triples, in the order they first came, so that the sum of two equals one made of both.</summary>
internal sealed class Tally : IPackable
{
    private readonly Dictionary<Triple, long> counts = [];

    public IReadOnlyDictionary<Triple, long> Counts => counts;

    /// <param name="unpacker">The bytes.</param>
    /// <param name="isValid">Whether a triple's numbers are in range.</param>
    public static Tally Unpack(Unpacker unpacker, Func<Triple, bool> isValid)
    {
        var keys = unpacker.Array<Triple>();
        long[] values = unpacker.Array<long>(keys.Length);
        var tally = new Tally();
        tally.counts.EnsureCapacity(keys.Length);
        for (int i = 0; i < keys.Length; i++)
        {
            Unpacker.Require(isValid(keys[i]) && values[i] is > 0 and < 1L << 53, "counts");
            tally.Add(keys[i], values[i]);
        }

        return tally;
    }

    public void Pack(Packer packer)
    {
        packer.Array<Triple>([.. counts.Keys]);
        packer.Array<long>([.. counts.Values]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Triple key, long count = 1) => CollectionsMarshal.GetValueRefOrAddDefault(counts, key, out _) += count;

    /// <summary>Adds another tally, whose numbers <paramref name="renumber"/> turns into this one's.</summary>
    public void Add(Tally other, Func<Triple, Triple> renumber)
    {
        foreach (var (key, count) in other.counts)
        {
            Add(renumber(key), count);
        }
    }
}
