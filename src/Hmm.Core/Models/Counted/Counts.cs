using Hmm.Corpora;
using Hmm.Numerics;
using Hmm.Storage;
using Hmm.Text;
using Hmm.Training;

namespace Hmm.Models.Counted;

/// <summary>All that the counted models need to know of a tagged corpus.</summary>
internal sealed class Counts(Vocabulary tags, Vocabulary words, Tally trigrams, Tally emissions, InputSchema schema)
    : Statistics
{
    /// <summary>The padding before a sentence and the stop after it. No tag has this number.</summary>
    public const int Boundary = -1;

    public Vocabulary Tags => tags;

    public Vocabulary Words => words;

    /// <summary>(the tag two back, the tag one back, the tag).</summary>
    public Tally Trigrams => trigrams;

    /// <summary>(the word, the tag one back, the word's tag).</summary>
    public Tally Emissions => emissions;

    public InputSchema Schema { get; private set; } = schema;

    /// <summary>Counts a shard, or only the sentences of it that <paramref name="include"/> picks.</summary>
    public static Counts Of(Shard shard, TagMap? map, Func<int, bool>? include = null)
    {
        var counts = new Counts(new Vocabulary(), shard.Words.Values.Clone(), new Tally(), new Tally(), shard.Schema);
        int[] renumbered = map?.Apply(shard.Tags.Values, counts.Tags) ?? counts.Tags.AddAll(shard.Tags.Values);
        var (wordIds, tagIds) = (shard.Words.Ids, shard.Tags.Ids);
        foreach (int s in Enumerable.Range(0, shard.Sentences).Where(include ?? (_ => true)))
        {
            var sentence = shard.Sentence(s);
            var (before, previous) = (Boundary, Boundary);
            for (int i = sentence.Start; i < sentence.End; i++)
            {
                int tag = renumbered[tagIds[i]];
                counts.Trigrams.Add(new Triple(before, previous, tag));
                counts.Emissions.Add(new Triple(wordIds[i], previous, tag));
                (before, previous) = (previous, tag);
            }

            counts.Trigrams.Add(new Triple(before, previous, Boundary));
        }

        return counts;
    }

    public static Counts Unpack(Unpacker unpacker)
    {
        var tags = Vocabulary.Unpack(unpacker);
        var words = Vocabulary.Unpack(unpacker);
        var trigrams = Tally.Unpack(unpacker, key => IsTag(key.A) && IsTag(key.B) && IsTag(key.C));
        var emissions = Tally.Unpack(unpacker, key =>
            (uint)key.A < words.Count && IsTag(key.B) && (uint)key.C < tags.Count
        );
        return new Counts(tags, words, trigrams, emissions, InputSchema.Unpack(unpacker));

        bool IsTag(int tag) => tag >= Boundary && tag < tags.Count;
    }

    public override void Pack(Packer packer)
    {
        tags.Pack(packer);
        words.Pack(packer);
        trigrams.Pack(packer);
        emissions.Pack(packer);
        Schema.Pack(packer);
    }

    public override void Add(Statistics later) => Merge((Counts)later, (a, b) => a + b);

    /// <summary>
    /// New counts, each made from this one's and the other's. All the words and tags keep their numbers.
    /// </summary>
    public Counts Combine(Counts other, Func<long, long, long> combine)
    {
        var result = new Counts(tags.Clone(), words.Clone(), trigrams.Clone(), emissions.Clone(), Schema);
        result.Merge(other, combine);
        return result;
    }

    private void Merge(Counts other, Func<long, long, long> combine)
    {
        int[] tag = [Boundary, .. tags.AddAll(other.Tags)];
        int[] word = words.AddAll(other.Words);
        trigrams.Add(other.Trigrams, key => new Triple(tag[key.A + 1], tag[key.B + 1], tag[key.C + 1]), combine);
        emissions.Add(other.Emissions, key => new Triple(word[key.A], tag[key.B + 1], tag[key.C + 1]), combine);
        Schema = Schema.Field is null ? other.Schema : Schema;
    }

    /// <summary>The counts with the tags numbered as a model numbers them: sorted, and the boundary last.</summary>
    public Events ToEvents()
    {
        string?[] names = [null, .. tags.Texts()];
        var steps = trigrams.Counts.Select(step => (names[step.Key.B + 1], names[step.Key.C + 1], (double)step.Value));
        var sorted = TagSet.Observed(tags.Texts(), steps);
        int[] tag = Array.ConvertAll(names, name => name is null ? sorted.Count : sorted.Find(name));
        return new Events(
            sorted,
            words,
            [.. trigrams.Counts.Select(e => new Event(tag[e.Key.A + 1], tag[e.Key.B + 1], tag[e.Key.C + 1], e.Value))],
            [.. emissions.Counts.Select(e => new Event(e.Key.A, tag[e.Key.B + 1], tag[e.Key.C + 1], e.Value))]
        );
    }
}

/// <summary>How often a tag followed another, with the tag before both or with its own word.</summary>
internal readonly record struct Event(int With, int Previous, int Tag, double Count);

/// <summary>What a model is estimated from. The counts may be fractions.</summary>
/// <param name="Tags">The tags. The boundary has the number after the last.</param>
/// <param name="Words">The words.</param>
/// <param name="Steps">Events with the tag two back.</param>
/// <param name="Emissions">Events with the word.</param>
internal sealed record Events(TagSet Tags, Vocabulary Words, Event[] Steps, Event[] Emissions)
{
    /// <summary>[word, tag]: how often the word had the tag.</summary>
    public SparseRows WordTags() =>
        SparseRows.From(Words.Count, Emissions.Select(e => new Cell(e.With, e.Tag, e.Count)));
}
