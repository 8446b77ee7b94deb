using System.Numerics.Tensors;
using Hmm.Models.Recurrent;

namespace Hmm.Training.Recurrent;

/// <summary>The options that an LSTM reads.</summary>
internal interface ILstmOptions : ISupervisedOptions
{
    int? Iterations { get; }
    int? Hidden { get; }
    double? Dropout { get; }
    double? LearningRate { get; }
    double? Margin { get; }
}

/// <summary>Trains an LSTM: a count of the words, then rounds in which shards take steps and are averaged.</summary>
internal sealed class LstmTrainer : Trainer
{
    /// <summary>How many rounds may fall short of the best dev score. Of equal ones, the latest is kept.</summary>
    private const int Patience = 10;

    private readonly TrainingInputs inputs;
    private readonly LstmModel? earlier;
    private readonly LstmSettings settings;
    private Progress progress;
    private LstmWeights? best;

    public LstmTrainer(ILstmOptions options, TrainingInputs inputs)
    {
        (this.inputs, earlier) = (inputs, StartingWeights.Earlier(options, inputs));
        var frozen = earlier?.Encoder ?? inputs.Encoder;
        var encoder = frozen is null ? null : new RememberedEncoder(frozen, inputs.OpenScratch);
        settings = new LstmSettings(options, earlier?.Vectors ?? inputs.Vectors, encoder);
        progress = new Progress(double.NegativeInfinity, earlier?.Scale ?? 1, 0);
    }

    public override Selection Selection => new Selection(TagUse.Required).For(earlier?.Schema ?? InputSchema.Plain);

    public override Round Start() => new CensusRound(settings.Map, inputs.Column);

    public override Round ReadRound(Unpacker unpacker) =>
        unpacker.Flag() ? EpochRound.Unpack(unpacker, settings) : Start();

    public override Outcome Update(Round round, Statistics total, CancellationToken cancellation) =>
        round is EpochRound epoch
            ? Average(epoch, (WeightChanges)total, cancellation)
            : Begin((CensusRound.Census)total, cancellation);

    public override void Pack(Packer packer)
    {
        packer.Value(progress);
        packer.Optional(best);
    }

    public override void Resume(Unpacker unpacker) =>
        (progress, best) = (unpacker.Value<Progress>(), unpacker.Optional(LstmWeights.Unpack));

    private Outcome Begin(CensusRound.Census census, CancellationToken cancellation)
    {
        TagSet.RequireFew(census.Counts.Tags, inputs.Column);
        var problem = LstmProblem.For(census.Counts, settings, earlier?.Design);
        var design = problem.Design with { Vectors = settings.Vectors, Encoder = settings.Encoder };
        var weights = earlier is null ? StartingWeights.Draw(design) : LstmWeights.For(design).Take(earlier.Weights);
        var first = new EpochRound(settings, new(problem), 0, weights, new float[design.Features.Count]);
        long count = weights.Tables.Sum(table => (long)table.Rows * table.Columns);
        string note = $"{census.Counts.Tokens} tokens, {design.Tags.Count} tags, {count} weights";
        double? dev = earlier is null ? null : KeepIfBest(first, weights.Rounded(), cancellation);
        var report = new RoundReport("count") { Note = note, DevScore = dev };
        return problem.Rounds > 0 ? Outcome.GoOn(report, first) : Finish(report, first, "no round was asked for");
    }

    private Outcome Average(EpochRound round, WeightChanges changes, CancellationToken cancellation)
    {
        var weights = changes.Average(round.Weights);
        var rounded = weights.Rounded();
        if (!double.IsFinite(changes.Loss) || !rounded.AreFinite())
        {
            throw new HmmException("The weights have grown without bound. Lower `learningRate`.");
        }

        // The calibration is of the weights that the round began with.
        if (round.Number > 0 && (inputs.Dev is null || progress.BestRound == round.Number))
        {
            progress = progress with { Scale = changes.Calibration.Fit() ?? progress.Scale };
        }

        TensorPrimitives.Add<float>(changes.Squares, round.Squares, changes.Squares);
        var next = new EpochRound(round.Settings, round.Problem, round.Number + 1, weights, changes.Squares);
        double? dev = KeepIfBest(next, rounded, cancellation);
        var report = new RoundReport("round")
        {
            Iteration = next.Number,
            Objective = -changes.Loss,
            DevScore = dev,
        };
        int cap = round.Problem.Value.Rounds;
        return next.Number >= cap ? Finish(report, next, $"reached the cap of {cap} rounds")
            : best is not null && next.Number - progress.BestRound >= Patience
                ? Finish(report, next, $"the dev score has not risen for {Patience} rounds")
            : Outcome.GoOn(report, next);
    }

    /// <returns>The dev score of the weights that a round begins with.</returns>
    private double? KeepIfBest(EpochRound round, LstmWeights rounded, CancellationToken cancellation)
    {
        double? dev = inputs.DevScore(new LstmModel(round.Design, rounded, 1), settings.Map, cancellation);
        if (dev >= progress.BestDev)
        {
            (progress, best) = (progress with { BestDev = dev.Value, BestRound = round.Number }, rounded);
        }

        return dev;
    }

    private Outcome Finish(RoundReport report, EpochRound last, string reason)
    {
        var design = last.Design with { Encoder = earlier?.Encoder ?? inputs.Encoder };
        string kept = best is null ? "" : $"; kept round {progress.BestRound}";
        var model = new LstmModel(design, best ?? last.Weights.Rounded(), progress.Scale);
        return Outcome.Done(report with { Note = $"stopped: {reason}{kept}" }, model);
    }

    /// <param name="Scale">The calibration of the weights that are to be kept.</param>
    private readonly record struct Progress(double BestDev, double Scale, long BestRound);
}
