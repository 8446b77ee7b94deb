using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using Hmm.Corpora;
using Hmm.Inference;
using Hmm.Models.Counted;
using Hmm.Numerics;
using Hmm.Text;

namespace Hmm.Features;

/// <summary>
/// Gives the id of a trait's value: a new one while features are being gathered, and otherwise -1 if it has none.
/// </summary>
internal delegate int ValueId(ReadOnlySpan<byte> value);

/// <summary>A tag that the guide thinks a word may have.</summary>
/// <param name="Tag">The tag.</param>
/// <param name="Strength">
/// log P(tag | word), moved and scaled to run from 0, for one in a thousand or less, to 1.
/// </param>
internal readonly record struct Hint(int Tag, float Strength);

/// <summary>
/// Numbers the spellings that it meets, and works out once for each whatever depends on the word alone.
/// </summary>
/// <remarks>The first two types stand for what is before and after a sentence.</remarks>
internal sealed class WordTypes(FeatureSet set, CountedModel guide, ValueId valueId)
{
    public const int Boundaries = 2;

    /// <summary>How well the guide knows a word: the whole part of log₂(1 + its count), up to this.</summary>
    public const int BestKnown = 5;

    /// <summary>A tag that a word has less often than this is taken for noise in the set of its tags.</summary>
    private const double LeastShare = 0.03;

    private static readonly byte[] Unknown = ClassEntry.Named("unknown");

    private readonly Vocabulary spellings = new();
    private readonly Trait[] traits = [.. set.Traits];
    private readonly CountedScorer scorer = new(guide);
    private readonly ArrayBufferWriter<byte> lowered = new();
    private readonly ArrayBufferWriter<byte> text = new();
    private readonly int stride = set.Stride;
    private int[] values = [.. BoundaryRow(set, FeatureIndex.Before), .. BoundaryRow(set, FeatureIndex.After)];
    private Hint[] hints = [];
    private Candidate[] candidates = []; // the guide's
    private Slice[] places = []; // of those of the words being guessed
    private Facts[] facts = [default, default, default]; // [Count + 1]

    public int Count => Boundaries + spellings.Count;

    public long Bytes => spellings.Bytes + (4L * values.Length) + (8L * hints.Length) + (16L * candidates.Length);

    /// <returns>The word's type. A new one has the number that <see cref="Count"/> had.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Of(ReadOnlySpan<byte> word)
    {
        int type = Boundaries + (spellings.Find(word) is >= 0 and int known ? known : Add(word));
        Cache.Fetch(facts, type);
        Cache.Fetch(values, type * stride);
        Cache.Fetch(values, (type * stride) + stride - 1);
        return type;
    }

    /// <summary>Its row of values. Those that depend on more than the word are -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Values(int type) => new(values, type * stride, stride);

    /// <summary>The tags that the word may have, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Hint> Hints(int type) =>
        new(hints, facts[type].FirstHint, facts[type + 1].FirstHint - facts[type].FirstHint);

    public int Familiarity(int type) => facts[type].Familiarity;

    public Shape Class(int type) => facts[type].Class;

    /// <summary>The guide's tags for some sentences, given as types.</summary>
    public void Guess(ReadOnlySpan<int> types, ReadOnlySpan<Slice> sentences, Span<int> paths)
    {
        Buffers.Grow(ref places, types.Length);
        for (int i = 0; i < types.Length; i++)
        {
            places[i] = Slice.Between(facts[types[i]].FirstCandidate, facts[types[i] + 1].FirstCandidate);
            Cache.Fetch(candidates, places[i].Start);
            Cache.Fetch(hints, facts[types[i]].FirstHint);
        }

        scorer.BestPaths(candidates, places.AsSpan(0, types.Length), sentences, paths);
    }

    private static int[] BoundaryRow(FeatureSet set, int boundary)
    {
        int[] row = new int[set.Stride];
        row.AsSpan(0, set.Traits.Count).Fill(row[^1] = boundary);
        return row;
    }

    private int Add(ReadOnlySpan<byte> spelling)
    {
        var word = Spelling.Compose(spelling);
        int type = Count;
        int known = guide.Words.Find(word);
        double seen = Seen(known);
        Buffers.Grow(ref facts, type + 2);
        Buffers.Grow(ref values, (type + 1L) * stride);
        values[(type * stride) + stride - 1] = type;
        facts[type] = facts[type] with
        {
            Familiarity = (byte)Math.Min(BestKnown, Math.Log2(1 + seen)),
            Class = Spelling.ShapeOf(word),
        };
        int likely = AskGuide(type, word);
        var lower = Spelling.Recase(word, 0, lowered);
        int other = OtherCasing(word, lower);
        for (int i = 0; i < traits.Length; i++)
        {
            var value = traits[i].Kind switch
            {
                // A word that the guide has not seen has no identity, so that training cannot learn it by heart.
                TraitKind.Word => seen > 0 ? word : Unknown,
                TraitKind.Lower => seen > 0 || Seen(other) > 0 ? lower : Unknown,
                TraitKind.Shape => Outline(word),
                TraitKind.Class => Spelling.NameOf(facts[type].Class),
                TraitKind.Length => "0123456789+"u8.Slice(Math.Min(10, Encoding.UTF8.GetCharCount(word)), 1),
                TraitKind.Prefix => Spelling.Prefix(lower, traits[i].Number) is var prefix
                && prefix.Length < lower.Length
                    ? prefix
                    : default,
                TraitKind.Suffix => Spelling.Suffix(lower, traits[i].Number) is var suffix
                && Encoding.UTF8.GetCharCount(suffix) >= traits[i].Number
                    ? suffix
                    : default,
                TraitKind.Tags => TagsOf(known),
                TraitKind.OtherTags => TagsOf(other),
                TraitKind.Likely => guide.Tags[likely],
                _ => default,
            };
            values[(type * stride) + i] = value.IsEmpty ? -1 : valueId(value);
        }

        return spellings.Add(spelling);
    }

    /// <returns>The likeliest tag.</returns>
    private int AskGuide(int type, ReadOnlySpan<byte> word)
    {
        var likely = scorer.Likely(word, out var shares);
        int first = facts[type].FirstCandidate;
        Buffers.Grow(ref candidates, (long)first + likely.Length);
        likely.CopyTo(candidates.AsSpan(first));
        guide.Lexicon.ToShares(shares);
        int end = facts[type].FirstHint;
        Buffers.Grow(ref hints, (long)end + shares.Length);
        for (int tag = 0; tag < shares.Length; tag++)
        {
            if (shares[tag] > 0)
            {
                hints[end++] = new Hint(tag, (float)Math.Max(0, 1 + (Math.Log10(shares[tag]) / 3)));
            }
        }

        facts[type + 1] = new Facts(end, first + likely.Length, 0, default);
        return Distribution.Mode(shares);
    }

    private double Seen(int word) => word < 0 ? 0 : guide.Lexicon.Counts.Sum(word);

    private int OtherCasing(ReadOnlySpan<byte> word, ReadOnlySpan<byte> lower)
    {
        var other = word.SequenceEqual(lower) ? Spelling.Recase(word, 1, text) : lower;
        return other.SequenceEqual(word) ? -1 : guide.Words.Find(other);
    }

    private ReadOnlySpan<byte> TagsOf(int word)
    {
        var counts = guide.Lexicon.Counts;
        text.ResetWrittenCount();
        for (int i = 0; word >= 0 && i < counts.Columns(word).Length; i++)
        {
            if (counts.Values(word)[i] >= LeastShare * counts.Sum(word))
            {
                text.Write(text.WrittenCount > 0 ? "/"u8 : default);
                text.Write(guide.Tags[counts.Columns(word)[i]]);
            }
        }

        return text.WrittenCount > 0 ? text.WrittenSpan : "?"u8;
    }

    private ReadOnlySpan<byte> Outline(ReadOnlySpan<byte> word)
    {
        text.ResetWrittenCount();
        for (Rune last = default; !word.IsEmpty;)
        {
            var rune = Spelling.Next(ref word);
            rune =
                Rune.IsUpper(rune) ? new('X')
                : Rune.IsLetter(rune) ? new('x')
                : Rune.IsDigit(rune) ? new('d')
                : rune;
            text.Advance(rune == last ? 0 : rune.EncodeToUtf8(text.GetSpan(4)));
            last = rune;
        }

        return text.WrittenSpan;
    }

    private readonly record struct Facts(int FirstHint, int FirstCandidate, byte Familiarity, Shape Class);
}
