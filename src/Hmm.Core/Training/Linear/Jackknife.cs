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

    /// <summary>
    /// Reads each of some sentences of a shard, with the stacked tagger that has not seen it, and hands the reader on.
    /// </summary>
    /// <param name="sentences">Which of its sentences, in what order.</param>
    /// <param name="valueId">Numbers the attributes' values.</param>
    /// <param name="function">The user's own features.</param>
    public IEnumerable<(Slice Tokens, FeatureReader Reader)> Read(
        Shard shard,
        IEnumerable<int> sentences,
        ValueId valueId,
        FeatureFunction? function
    )
    {
        var readers = new FeatureReader?[taggers.Length];
        var batch = new SentenceBatch();
        var selection = new Selection(TagUse.Ignored).For(shard.Schema);
        foreach (int sentence in sentences)
        {
            int fold = folds.FoldOf(shard, sentence);
            var reader = readers[fold] ??= new(Set, new StackedTagger(taggers[fold].Value), valueId, function);
            batch.Reset(null, selection);
            shard.Spell(sentence, batch);
            reader.Read(batch.All);
            yield return (shard.Sentence(sentence), reader);
        }
    }

    /// <summary>The model's number for each token's tag.</summary>
    public int[] Gold(Shard shard, TagMap? map)
    {
        int[] numbers = [.. shard.Tags.Values.Texts().Select(tag => Tags.Find(map?.Find(tag) ?? tag))];
        return Array.ConvertAll(shard.Tags.Ids, tag => numbers[tag]);
    }

    private CountedModel Estimate(Counts counts) =>
        CountedModel.Estimate(counts, ModelKind.Trigram, Smoothing.Default, vectors: Vectors);
}
