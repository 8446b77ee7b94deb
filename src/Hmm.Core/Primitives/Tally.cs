using System.Runtime.InteropServices;

namespace Hmm.Primitives;

/// <summary>Up to three numbers that were seen together, such as two neighbouring words.</summary>
internal readonly record struct Triple(int A, int B, int C)
{
    public override int GetHashCode() => (((A * 1_000_003) + B) * 8191) + C;
}

/// <summary>Counts of triples, in the order they first came, so that the sum of two equals one made of both.</summary>
internal sealed class Tally : IPackable
{
    private readonly Dictionary<Triple, long> counts = [];

    public IReadOnlyDictionary<Triple, long> Counts => counts;

    /// <param name="isValid">Whether a triple's numbers are in range.</param>
    public static Tally Unpack(Unpacker unpacker, Func<Triple, bool> isValid)
    {
        var tally = new Tally();
        tally.Add(unpacker, key =>
        {
            Unpacker.Require(isValid(key), "counts");
            return key;
        });
        return tally;
    }

    public void Pack(Packer packer)
    {
        // Column by column, so that each is only as wide as it needs to be. No number is below -1.
        int[][] columns = [.. Enumerable.Range(0, 5).Select(_ => new int[counts.Count])];
        int i = 0;
        foreach (var (key, count) in counts)
        {
            (columns[0][i], columns[1][i], columns[2][i]) = (key.A + 1, key.B + 1, key.C + 1);
            (columns[3][i], columns[4][i++]) = ((int)(count >> 16), (ushort)count);
        }

        Array.ForEach(columns, column => packer.Numbers(column));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Triple key, long count = 1) =>
        CollectionsMarshal.GetValueRefOrAddDefault(counts, key, out _) += count;

    /// <summary>Adds another tally.</summary>
    /// <param name="other">The other tally.</param>
    /// <param name="renumber">Turns its triples into this one's.</param>
    public void Add(Tally other, Func<Triple, Triple> renumber)
    {
        foreach (var (key, count) in other.counts)
        {
            Add(renumber(key), count);
        }
    }

    /// <summary>The same for a tally that is packed.</summary>
    public void Add(Unpacker other, Func<Triple, Triple> renumber)
    {
        int[] a = other.Numbers();
        var (b, c) = (other.Numbers(a.Length), other.Numbers(a.Length));
        var (high, low) = (other.Numbers(a.Length), other.Numbers(a.Length));
        counts.EnsureCapacity(a.Length);
        for (int i = 0; i < a.Length; i++)
        {
            long count = ((long)high[i] << 16) + low[i];
            Unpacker.Require(count > 0, "counts");
            Add(renumber(new Triple(a[i] - 1, b[i] - 1, c[i] - 1)), count);
        }
    }
}
