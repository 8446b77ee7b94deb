using Hmm.Features;
using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>Reads the training corpus's features, each fold with a stacked tagger that has not seen it.</summary>
internal sealed class Jackknife : IPackable
{
    private readonly FoldCounts folds;
    private readonly Counts all;
    private readonly Lazy<CountedModel>[] taggers;

    /// <param name="all">What <see cref="Sum"/> gave.</param>
    public Jackknife(FeatureSet set, FoldCounts folds, Counts all, WordVectors? vectors)
    {
        (Set, this.folds, this.all, Vectors) = (set, folds, all, set.Vectors is null ? null : vectors);
        (Tags, _, Transitions, _) = all.ToEvents();
        taggers = Array.ConvertAll(folds.Parts, part => new Lazy<CountedModel>(() =>
            Estimate(all.Combine(part, (whole, own) => whole - own))
        ));
    }

    /// <summary>They are not packed, since every worker has them among its inputs.</summary>
    public WordVectors? Vectors { get; }

    public FeatureSet Set { get; }

    public TagSet Tags { get; }

    public int States => Tags.Count * Set.StatesPerTag;

    /// <summary>The size of the corpus.</summary>
    public long Tokens => folds.Tokens;

    /// <summary>How often each tag follows each two.</summary>
    public Event[] Transitions { get; }

    /// <summary>The counts of the whole corpus.</summary>
    /// <param name="earlier">The stacked tagger of the model that training starts from, if there is one.</param>
    /// <param name="column">The tag column, for messages.</param>
    public static Counts Sum(FoldCounts folds, CountedModel? earlier, string? column)
    {
        var all = folds.Parts.Aggregate((sum, part) => sum.Combine(part, (a, b) => a + b));

        // The earlier corpus may be this one, or part of it. The larger of two counts never counts a token twice.
        all = earlier is null ? all : all.Combine(Counts.Unpack(new Unpacker(earlier.PackedCounts)), Math.Max);
        TagSet.RequireFew(all.Tags, column);
        return all;
    }

    public static Jackknife Unpack(Unpacker unpacker, Func<Unpacker, Model> readModel, WordVectors? vectors) =>
        new(
            FeatureSet.Unpack(unpacker, part => new StateModel(readModel(part))),
            FoldCounts.Unpack(unpacker),
            Counts.Unpack(unpacker),
            vectors
        );

    public void Pack(Packer packer)
    {
        Set.Pack(packer);
        folds.Pack(packer);
        all.Pack(packer);
    }

    /// <summary>The stacked tagger that has seen everything, which goes into the model.</summary>
    public CountedModel WholeModel() => Estimate(all);

    /// <summary>Makes what reads a sentence of a shard with the stacked tagger that has not seen it.</summary>
    /// <param name="valueId">Numbers the attributes' values.</param>
    /// <param name="function">The user's own features.</param>
    public Func<Lesson, FeatureReader> CreateReader(Shard shard, ValueId valueId, FeatureFunction? function)
    {
        var readers = new FeatureReader?[taggers.Length];
        var batch = new SentenceBatch();
        var selection = new Selection(TagUse.Ignored).For(shard.Schema);
        return lesson =>
        {
            int fold = folds.FoldOf(shard, lesson.Sentence);
            var reader = readers[fold] ??= new(Set, new StackedTagger(taggers[fold].Value), valueId, function);
            batch.Reset(null, selection);
            shard.Spell(lesson.Sentence, batch);
            reader.Read(batch.All, lesson.Casing);
            return reader;
        };
    }

    /// <summary>The right state of each token.</summary>
    public int[] Gold(Shard shard, TagMap? map)
    {
        int[] numbers = [.. shard.Tags.Values.Texts().Select(tag => Tags.Find(map?.Find(tag) ?? tag))];
        int[] gold = Array.ConvertAll(shard.Tags.Ids, tag => numbers[tag]);
        var states = Set.StatesPerTag > 1 ? new SpanStates(Tags) : null;
        foreach (var sentence in shard.AllSentences)
        {
            states?.Refine(gold.AsSpan(sentence.Start, sentence.Length));
        }

        return gold;
    }

    /// <summary>The present number of each of an earlier model's states, and last of the boundary.</summary>
    public int[] StatesOf(LinearModel earlier) =>
        [
            .. Tags
                .Vocabulary.FindAll(earlier.Tags.Vocabulary)
                .SelectMany(tag => Enumerable.Range(tag * Set.StatesPerTag, Set.StatesPerTag)),
            States,
        ];

    private CountedModel Estimate(Counts counts) =>
        CountedModel.Estimate(counts, ModelKind.Trigram, Smoothing.Default, vectors: Vectors);
}
