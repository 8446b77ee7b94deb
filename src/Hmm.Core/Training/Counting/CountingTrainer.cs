using Hmm.Corpora;
using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Scoring;
using Hmm.Storage;

namespace Hmm.Training.Counting;

/// <summary>Supervised training in one round: a shard maps to its counts, and the update smooths their sum.</summary>
internal sealed class CountingTrainer : Trainer
{
    private readonly ModelKind kind;
    private readonly Smoothing smoothing;
    private readonly TrainingInputs inputs;
    private readonly TagMap? map;

    public CountingTrainer(TrainOptions options, ModelKind kind, TrainingInputs inputs)
    {
        if (inputs.From is not (null or ICounted { PackedCounts.IsEmpty: false }))
        {
            throw new HmmException(
                "The --from model holds no counts to add to. Start from one that `hmm train` counted."
            );
        }

        this.kind = kind;
        this.inputs = inputs;
        map = TagMap.Of(options.Map);
        smoothing = new Smoothing(options.AddK, options.Weights?.ToArray(), options.WordClasses);
        smoothing = smoothing.IsDefault && inputs.From?.Kind == kind ? ((ICounted)inputs.From).Smoothing : smoothing;
        smoothing.Validate(kind);
    }

    public override Selection Selection => new(TagUse.Required) { Field = inputs.From?.Schema.Field };

    public override Round Start() => new Count(map, inputs.Column);

    public override Round ReadRound(Unpacker unpacker) => Start();

    public override Outcome Update(Round round, Statistics total)
    {
        var counts = (Counts)total;
        if (inputs.From is ICounted earlier)
        {
            counts = Counts.Unpack(new Unpacker(earlier.PackedCounts));
            counts.Add(total);
        }

        TagSet.RequireFew(counts.Tags, inputs.Column);
        Model model =
            kind == ModelKind.Baseline
                ? BaselineModel.From(Packer.ToBytes(counts))
                : CountedModel.Estimate(counts, kind, smoothing, inputs.Threads);
        var report = new RoundReport("count")
        {
            DevScore = Evaluator.DevScore(model, inputs, map),
            Note = $"{counts.Tokens} tokens, {counts.Words.Count} words, {counts.Tags.Count} tags",
        };
        return Outcome.Done(report, model);
    }

    private sealed class Count(TagMap? map, string? column) : Round
    {
        public override Statistics Map(Shard shard, CancellationToken cancellation)
        {
            if (map is null)
            {
                TagSet.RequireFew(shard.Tags.Values, column);
            }

            return Counts.Of(shard, map);
        }

        public override Statistics ReadStatistics(Unpacker unpacker) => Counts.Unpack(unpacker);

        public override void Pack(Packer packer)
        {
            // Counting has no parameters.
        }
    }
}
