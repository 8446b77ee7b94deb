using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Hmm.Numerics;
using Hmm.Storage;
using Hmm.Text;

namespace Hmm.Features;

/// <summary>A feature: a template with the values of its atoms, as ids. An atom that it lacks is 0.</summary>
internal readonly record struct FeatureKey(int Template, int A, int B, int C)
{
    /// <summary>Whether every value is one that has an id.</summary>
    public bool IsWhole => (A | B | C) >= 0;

    /// <summary>
    /// 64 well-mixed bits. The index tells features apart by 40 of them and by its place for them.
    /// </summary>
    public ulong Fingerprint
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ulong high = Math.BigMul(
                (((ulong)(uint)Template << 32) | (uint)A) ^ 0x9E3779B97F4A7C15,
                (((ulong)(uint)B << 32) | (uint)C) ^ 0xD1B54A32D192ED03,
                out ulong low
            );
            return (high ^ low) * 0x9E3779B97F4A7C15;
        }
    }

    public FeatureKey Renumber(int[] values) => new(Template, values[A], values[B], values[C]);

    public override int GetHashCode() => (int)(Fingerprint >> 32);
}

/// <summary>Numbers a model's features. It never changes.</summary>
internal sealed class FeatureIndex : IPackable
{
    /// <summary>The value of every trait before the sentence, and the filler of a key's unused atoms.</summary>
    public const int Before = 0;

    /// <summary>The value of every trait after the sentence.</summary>
    public const int After = 1;

    private const int Together = 4;
    private const int NumberBits = 24;
    private const ulong NumberMask = (1 << NumberBits) - 1;

    /// <summary>
    /// Open addressing, at most two thirds full. A slot is a fingerprint's low bits above its number plus one.
    /// </summary>
    private readonly ulong[] slots;
    private readonly int shift;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FeatureIndex(Vocabulary values, FeatureKey[] keys)
    {
        (Values, Keys) = (values, keys);
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)(3 * keys.Length / 2) + (2 * Together));
        (slots, shift) = (new ulong[size + Together], 64 - BitOperations.Log2((uint)size));
        for (int number = 0; number < keys.Length; number++)
        {
            Locate(keys[number].Fingerprint) = (keys[number].Fingerprint << NumberBits) | (uint)(number + 1);
        }
    }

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
        Unpacker.Require(flat.Length / 4 < (int)NumberMask, "features");
        var keys = new FeatureKey[flat.Length / 4];
        for (int i = 0; i < keys.Length; i++)
        {
            var key = keys[i] = new FeatureKey(
                flat[4 * i] - 1,
                flat[(4 * i) + 1],
                flat[(4 * i) + 2],
                flat[(4 * i) + 3]
            );
            Unpacker.Require(
                key.Template < set.Templates.Count && Math.Max(key.A, Math.Max(key.B, key.C)) < values.Count,
                "features"
            );
        }

        return new FeatureIndex(values, keys);
    }

    public void Pack(Packer packer)
    {
        Values.Pack(packer);
        packer.Numbers([.. Keys.SelectMany(key => new[] { key.Template + 1, key.A, key.B, key.C })]);
    }

    /// <returns>The feature's number, or -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(FeatureKey key) => key.IsWhole ? Find(key.Fingerprint) : -1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(ulong fingerprint) => (int)(Locate(fingerprint) & NumberMask) - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fetch(ulong fingerprint) => Cache.Fetch(slots, (int)(fingerprint >> shift));

    /// <summary>Only some of the features, numbered anew, with only the values that they use.</summary>
    public static FeatureIndex Of(Vocabulary values, IEnumerable<FeatureKey> keys)
    {
        var used = NewValues();
        return new FeatureIndex(
            used,
            [.. keys.Select(key => new FeatureKey(key.Template, Id(key.A), Id(key.B), Id(key.C)))]
        );

        int Id(int value) => value == Before ? Before : used.Add(values[value]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref ulong Locate(ulong fingerprint)
    {
        // Several slots are tried at once, so that the first try nearly always ends the search, found or not.
        var all = slots;
        var wanted = Vector256.Create(fingerprint << NumberBits);
        for (int place = (int)(fingerprint >> shift); ; place = (place + Together) & (all.Length - Together - 1))
        {
            var some = Vector256.Create(all, place);
            var ends = Vector256.Equals(some & Vector256.Create(~NumberMask), wanted) | Vector256.IsZero(some);
            if (ends.ExtractMostSignificantBits() is not 0 and uint bits)
            {
                return ref all[place + BitOperations.TrailingZeroCount(bits)];
            }
        }
    }
}
