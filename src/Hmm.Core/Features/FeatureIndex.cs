namespace Hmm.Features;

/// <summary>A feature: a template with the values of its atoms, as ids. An atom that it lacks is 0.</summary>
internal readonly record struct FeatureKey(int Template, int A, int B, int C)
{
    /// <summary>Whether every value is one that has an id.</summary>
    public bool IsWhole => (A | B | C) >= 0;

    /// <summary>64 bits, of which the index uses 40 and its place for them. 0 if the key is not whole.</summary>
    public ulong Fingerprint
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ulong first = (((ulong)(uint)(Template + 2) << 32) | (uint)A) * 0x9E3779B97F4A7C15;
            ulong both = (first ^ (first >> 29) ^ (((ulong)(uint)B << 32) | (uint)C)) * 0xD1B54A32D192ED03;
            return (both ^ (both >> 32)) & ~(ulong)((A | B | C) >> 31);
        }
    }

    /// <summary>The same features with other ids for their values.</summary>
    public static FeatureKey[] Renumber(ReadOnlySpan<FeatureKey> keys, int[] values)
    {
        var renumbered = new FeatureKey[keys.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            renumbered[i] = new(keys[i].Template, values[keys[i].A], values[keys[i].B], values[keys[i].C]);
        }

        return renumbered;
    }
}

/// <summary>Numbers a model's features. It never changes.</summary>
internal sealed class FeatureIndex : IPackable
{
    /// <summary>The value of every attribute before the sentence, and the filler of a key's unused atoms.</summary>
    public const int Before = 0;

    /// <summary>The value of every attribute after the sentence.</summary>
    public const int After = 1;

    public FeatureIndex(Vocabulary values, FeatureKey[] keys)
    {
        (Values, Keys) = (values, keys);
        Lookup = new FingerprintTable(Array.ConvertAll(keys, key => key.Fingerprint));
    }

    public FingerprintTable Lookup { get; }

    /// <summary>What the ids in the keys stand for.</summary>
    public Vocabulary Values { get; }

    public FeatureKey[] Keys { get; }

    public static Vocabulary NewValues()
    {
        var values = new Vocabulary();
        values.Add(ClassEntry.Named("start"));
        values.Add(ClassEntry.Named("end"));
        return values;
    }

    public static FeatureIndex Unpack(Unpacker unpacker, FeatureSet set)
    {
        var values = Vocabulary.Unpack(unpacker);
        int[] flat = unpacker.Numbers();
        Unpacker.Require(flat.Length / 4 < FingerprintTable.MaxCount, "features");
        var keys = new FeatureKey[flat.Length / 4];
        for (int i = 0; i < keys.Length; i++)
        {
            var parts = flat.AsSpan(4 * i, 4);
            var key = keys[i] = new FeatureKey(parts[0] - 1, parts[1], parts[2], parts[3]);
            int largest = Math.Max(key.A, Math.Max(key.B, key.C));
            Unpacker.Require(key.Template < set.Templates.Count && largest < values.Count, "features");
        }

        return new FeatureIndex(values, keys);
    }

    public void Pack(Packer packer)
    {
        Values.Pack(packer);
        int[] flat = new int[4 * Keys.Length];
        for (int i = 0; i < Keys.Length; i++)
        {
            (flat[4 * i], flat[(4 * i) + 1], flat[(4 * i) + 2], flat[(4 * i) + 3]) = Keys[i];
            flat[4 * i]++;
        }

        packer.Numbers(flat);
    }

    /// <returns>The feature's number, or -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(FeatureKey key) => Lookup.Find(key.Fingerprint);

    /// <summary>Only some of the features, numbered anew, with only the values that they use.</summary>
    public static FeatureIndex Of(Vocabulary values, ReadOnlySpan<FeatureKey> keys, ReadOnlySpan<int> chosen)
    {
        var (used, ids, kept) = (NewValues(), new int[values.Count], new FeatureKey[chosen.Length]);
        for (int i = 0; i < kept.Length; i++)
        {
            var (template, a, b, c) = keys[chosen[i]];
            kept[i] = new FeatureKey(template, Id(a), Id(b), Id(c));
        }

        return new(used, kept);

        int Id(int value) => ids[value] > 0 || value == Before ? ids[value] : ids[value] = used.Add(values[value]);
    }
}
