using System.Globalization;
using System.Text;

namespace Hmm.Features;

/// <summary>
/// Gives the id of an attribute's value: a new one while features are being gathered, and otherwise -1 if it has none.
/// </summary>
internal delegate int ValueId(ReadOnlySpan<byte> value);

/// <summary>A tag that the stacked tagger thinks a word may have.</summary>
/// <param name="Strength">
/// log P(tag | word), moved and scaled to run from 0, for one in a thousand or less, to 1.
/// </param>
internal readonly record struct Hint(int Tag, float Strength);

/// <summary>
/// Numbers the spellings that it meets, and works out once for each whatever depends on the word alone.
/// </summary>
/// <remarks>The first two types stand for what is before and after a sentence.</remarks>
internal sealed class WordTypes(FeatureSet set, IStackedTagger stacked, ValueId valueId)
{
    public const int Boundaries = 2;

    /// <summary>How well a word is known: the whole part of log₂(1 + its count), up to this.</summary>
    public const int BestKnown = 5;

    /// <summary>A tag that a word has less often than this is taken for noise in the set of its tags.</summary>
    private const double MinShare = 0.03;

    private static readonly byte[] Unknown = ClassEntry.Named("unknown");

    private readonly Vocabulary spellings = new();
    private readonly TokenAttribute[] attributes = [.. set.Attributes];
    private readonly ArrayBufferWriter<byte> lowered = new();
    private readonly ArrayBufferWriter<byte> text = new();
    private readonly int stride = set.Stride;
    private readonly VectorVocabulary.Finder? finder = stacked.Vectors?.CreateFinder();
    private int[] values = [.. BoundaryRow(set, FeatureIndex.Before), .. BoundaryRow(set, FeatureIndex.After)];
    private readonly RaggedArray<Hint> hints = new(empty: Boundaries);
    private readonly Hint[] found = new Hint[stacked.Tags.Count * set.StatesPerTag];
    private readonly Casings casings = new();
    private Facts[] facts = new Facts[Boundaries];
    private Cases[] cases = [];
    private Func<ReadOnlySpan<byte>, int>? add;

    public int Count => Boundaries + spellings.Count;

    public long Bytes => spellings.Bytes + (4L * values.Length) + hints.Bytes + stacked.Bytes;

    /// <summary>[type, attribute]: every type's <see cref="Values"/>.</summary>
    public int[] Table => values;

    /// <summary>[type].</summary>
    public Cases[] Cases => cases;

    /// <summary>Finds each token's type. New ones are numbered from what <see cref="Count"/> was.</summary>
    public void Find(in SentenceView tokens, Span<int> types)
    {
        tokens.Number(spellings, types, add ??= Add);
        foreach (ref int type in types)
        {
            type += Boundaries;
        }
    }

    /// <summary>The type that stands for a word in any case. It is shown as it is usually written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Caseless(int type) => facts[type].Caseless is > 0 and int known ? known : AddCaseless(type);

    /// <summary>Its row of values. Those that depend on more than the word are -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Values(int type) => new(values, type * stride, stride);

    /// <summary>The states that the word may have, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Hint> Hints(int type) => hints[type];

    public int Familiarity(int type) => facts[type].Familiarity;

    /// <summary>A word's row among the vectors, if there are any.</summary>
    public int VectorRow(int type) => facts[type].VectorRow;

    private static int[] BoundaryRow(FeatureSet set, int boundary)
    {
        int[] row = new int[set.Stride];
        row.AsSpan(0, set.Attributes.Count).Fill(row[^1] = boundary);
        return row;
    }

    private int Add(ReadOnlySpan<byte> spelling)
    {
        var word = Spelling.Compose(spelling);
        Describe(word, stacked.AddType(word), isGuessed: false);
        return spellings.Add(spelling);
    }

    private int AddCaseless(int type)
    {
        if ((cases[type] & (Features.Cases.HasSmall | Features.Cases.HasCapital)) == 0)
        {
            return facts[type].Caseless = type;
        }

        // No text has the first byte, so no word has this spelling.
        casings.Set(Spelling.Compose(spellings[type - Boundaries]), stacked);
        byte[] spelling = [byte.MaxValue, .. casings[0]];
        if (spellings.Find(spelling) < 0)
        {
            Describe(casings.Usual, stacked.AddType(casings), isGuessed: casings.Seen == 0);
        }

        return facts[type].Caseless = Boundaries + spellings.Add(spelling);
    }

    /// <summary>Works out the next type.</summary>
    /// <param name="shares">P(tag | word).</param>
    /// <param name="isGuessed">Whether nothing is known of the word's case.</param>
    private void Describe(ReadOnlySpan<byte> word, ReadOnlySpan<double> shares, bool isGuessed)
    {
        int type = Count;
        int known = stacked.Words.Find(word);
        double seen = Seen(known);
        Buffers.Grow(ref facts, type + 1);
        Buffers.Grow(ref values, (type + 1L) * stride);
        values[(type * stride) + stride - 1] = type;
        int row = finder?.Find(word) ?? -1;
        var shape = Spelling.ShapeOf(word);
        facts[type] = new Facts((byte)Math.Min(BestKnown, Math.Log2(1 + seen)), row);
        Buffers.Grow(ref cases, type + 1);
        cases[type] = Casings.Of(word);
        int likely = AddHints(shares);
        var lower = Spelling.Recase(word, 0, lowered);
        int other = OtherCasing(word, lower);
        for (int i = 0; i < attributes.Length; i++)
        {
            var value = attributes[i].Kind switch
            {
                // A word that the stacked tagger has not seen has no identity, so training cannot memorise it.
                AttributeKind.Word => seen > 0 ? word : Unknown,
                AttributeKind.Lower => seen > 0 || Seen(other) > 0 ? lower : Unknown,
                AttributeKind.Shape => Outline(word, isGuessed ? 'c' : 'x'),
                AttributeKind.Class when isGuessed && shape == Shape.Lower => "caseless"u8,
                AttributeKind.Class => Spelling.NameOf(shape),
                AttributeKind.Length => "0123456789+"u8.Slice(Math.Min(10, Encoding.UTF8.GetCharCount(word)), 1),
                AttributeKind.Prefix => Spelling.Prefix(lower, attributes[i].Number) is var prefix
                && prefix.Length < lower.Length
                    ? prefix
                    : default,
                AttributeKind.Suffix => Spelling.Suffix(lower, attributes[i].Number) is var suffix
                && Encoding.UTF8.GetCharCount(suffix) >= attributes[i].Number
                    ? suffix
                    : default,
                AttributeKind.Tags => TagsOf(known),
                AttributeKind.OtherTags => TagsOf(other),
                AttributeKind.Cluster => ClusterOf(row, attributes[i].Number),
                AttributeKind.Capitals => "01234?"u8.Slice(stacked.Vectors!.Capitals(row), 1),
                AttributeKind.Likely => stacked.Tags[likely],
                _ => default,
            };
            values[(type * stride) + i] = value.IsEmpty ? -1 : valueId(value);
        }
    }

    /// <returns>The likeliest tag.</returns>
    private int AddHints(ReadOnlySpan<double> shares)
    {
        int count = 0;
        for (int tag = 0; tag < shares.Length; tag++)
        {
            for (int state = 0; shares[tag] > 0 && state < set.StatesPerTag; state++)
            {
                float strength = (float)Math.Max(0, 1 + (Math.Log10(shares[tag]) / 3));
                found[count++] = new Hint((tag * set.StatesPerTag) + state, strength);
            }
        }

        hints.Add(found.AsSpan(0, count));
        return Distribution.Mode(shares);
    }

    private double Seen(int word) => word < 0 ? 0 : stacked.Counts.Sum(word);

    private int OtherCasing(ReadOnlySpan<byte> word, ReadOnlySpan<byte> lower)
    {
        var other = word.SequenceEqual(lower) ? Spelling.Recase(word, 1, text) : lower;
        return other.SequenceEqual(word) ? -1 : stacked.Words.Find(other);
    }

    private ReadOnlySpan<byte> TagsOf(int word)
    {
        var counts = stacked.Counts;
        text.ResetWrittenCount();
        for (int i = 0; word >= 0 && i < counts.Columns(word).Length; i++)
        {
            if (counts.Values(word)[i] >= MinShare * counts.Sum(word))
            {
                text.Write(text.WrittenCount > 0 ? "/"u8 : default);
                text.Write(stacked.Tags[counts.Columns(word)[i]]);
            }
        }

        return text.WrittenCount > 0 ? text.WrittenSpan : "?"u8;
    }

    private ReadOnlySpan<byte> ClusterOf(int row, int grain)
    {
        if (!stacked.Vectors!.Vocabulary.IsWord(row))
        {
            return "?"u8;
        }

        text.ResetWrittenCount();
        var digits = text.GetSpan(8);
        stacked.Vectors.ClassOf(row, grain).TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
        return digits[..length];
    }

    private ReadOnlySpan<byte> Outline(ReadOnlySpan<byte> word, char small)
    {
        text.ResetWrittenCount();
        for (Rune last = default; !word.IsEmpty;)
        {
            var rune = Spelling.Next(ref word);
            rune =
                Rune.IsUpper(rune) ? new('X')
                : Rune.IsLetter(rune) ? new(small)
                : Rune.IsDigit(rune) ? new('d')
                : rune;
            text.Advance(rune == last ? 0 : rune.EncodeToUtf8(text.GetSpan(4)));
            last = rune;
        }

        return text.WrittenSpan;
    }

    private record struct Facts(byte Familiarity, int VectorRow, int Caseless = 0);
}
