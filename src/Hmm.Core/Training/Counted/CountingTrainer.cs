using Hmm.Models;
using Hmm.Models.Counted;

namespace Hmm.Training.Counted;

/// <summary>The options that a counted HMM reads.</summary>
internal interface ISmoothingOptions : ISupervisedOptions
{
    double? AddK { get; }
    IReadOnlyList<double>? Weights { get; }
    int? WordClasses { get; }
}

/// <summary>Training in one round: a shard maps to its counts, and the update makes a model of their sum.</summary>
internal sealed class CountingTrainer(
    ISupervisedOptions options,
    TrainingInputs inputs,
    Func<Counts, WordVectors?, Model> estimate
) : Trainer
{
    private readonly TagMap? map = TagMap.Of(options.Map);

    private readonly ICounted? earlier = inputs.From is null or ICounted { PackedCounts.IsEmpty: false }
        ? (ICounted?)inputs.From
        : throw new HmmException(
            "The `from` model holds no counts to add to. Start from one that was trained by counting."
        );

    public override Selection Selection =>
        new(TagUse.Required) { Field = inputs.From?.Schema.Field, Memory = inputs.From?.Schema.Columns };

    public override bool IgnoresShards => true;

    public static CountingTrainer Baseline(ISupervisedOptions options, TrainingInputs inputs) =>
        new(options, inputs, (counts, _) => BaselineModel.From(Packer.ToBytes(counts)));

    public static CountingTrainer Smoothed(ISmoothingOptions options, ModelKind kind, TrainingInputs inputs)
    {
        var smoothing = new Smoothing(options.AddK, options.Weights?.ToArray(), options.WordClasses);
        smoothing =
            smoothing.IsDefault && inputs.From is CountedModel from && from.Kind == kind ? from.Smoothing : smoothing;
        smoothing.Validate(kind);
        OptionException.ThrowIf(
            inputs.Vectors is not null && !smoothing.IsDefault,
            "`vectors` do not go with textbook smoothing. Leave out `addK`, `weights` and `wordClasses`."
        );
        if (inputs.From?.Vectors is not null && !smoothing.IsDefault)
        {
            inputs.Warn?.Invoke("The `from` model's vectors are dropped, since textbook smoothing cannot use them.");
        }

        var kept = smoothing.IsDefault ? inputs.From?.Vectors : null;
        return new(options, inputs, (counts, vectors) =>
            CountedModel.Estimate(counts, kind, smoothing, inputs.Threads, vectors ?? kept)
        );
    }

    public override Round Start() => new Counting(map, inputs.Column);

    public override Round ReadRound(Unpacker unpacker) => Start();

    public override Outcome Update(Round round, Statistics total, CancellationToken cancellation)
    {
        var counts = ((Sum)total).Counts;
        if (earlier is not null)
        {
            counts = Counts.Unpack(new Unpacker(earlier.PackedCounts));
            counts.Add(((Sum)total).Counts);
        }

        TagSet.RequireFew(counts.Tags, inputs.Column);
        var (vectors, remark) = VectorChoice.For(counts, inputs.Vectors);
        var model = estimate(counts, vectors);
        string note = $"{counts.Tokens} tokens, {counts.Words.Count} words, {counts.Tags.Count} tags{remark}";
        double? dev = inputs.DevScore(model, map, cancellation);
        return Outcome.Done(new RoundReport("count") { DevScore = dev, Note = note }, model);
    }

    private sealed class Counting(TagMap? map, string? column) : Round
    {
        public override Statistics Map(Shard shard, CancellationToken cancellation)
        {
            if (map is null)
            {
                TagSet.RequireFew(shard.Tags.Values, column);
            }

            return new Sum(Counts.Of(shard, map));
        }

        public override Statistics ReadStatistics(Unpacker unpacker) => new Sum(Counts.Unpack(unpacker));

        /// <summary>Counting has no parameters.</summary>
        public override void Pack(Packer packer) { }
    }

    private sealed class Sum(Counts counts) : Statistics
    {
        public Counts Counts => counts;

        public override void Add(Statistics later) => counts.Add(((Sum)later).Counts);

        public override void Pack(Packer packer) => counts.Pack(packer);
    }
}
