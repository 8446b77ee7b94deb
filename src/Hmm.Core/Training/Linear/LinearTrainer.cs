using Hmm.Models.Linear;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Linear;

/// <summary>The options that a MEMM or CRF reads.</summary>
internal interface ILinearOptions : ISupervisedOptions
{
    int? Iterations { get; }
    IReadOnlyList<int>? Features { get; }
    IReadOnlyList<string>? Observe { get; }
    IReadOnlyList<string>? Templates { get; }
    IReadOnlyDictionary<string, IReadOnlyList<string>>? WordLists { get; }
    FeatureFunction? FeatureFunction { get; }
    double? L1 { get; }
    double? L2 { get; }
    double? Margin { get; }
}

/// <summary>
/// Trains a MEMM or a CRF: three rounds to count the stacked taggers and choose features, some stochastic passes, and
/// then a gradient a round.
/// </summary>
internal sealed class LinearTrainer : Trainer
{
    private readonly TrainingInputs inputs;
    private readonly LinearSettings settings;
    private readonly LinearModel? earlier;
    private readonly WordVectors? vectors;
    private readonly FeatureChoice features;
    private readonly Descent descent;

    /// <summary>What the last stochastic pass led to, before momentum carried it further.</summary>
    private float[] reached = [];

    private double scale;

    public LinearTrainer(ILinearOptions options, ModelKind kind, TrainingInputs inputs)
    {
        earlier = inputs.From is null or LinearModel
            ? (LinearModel?)inputs.From
            : throw new HmmException("The `from` model has no weights to start from. Give a MEMM or a CRF.");
        (this.inputs, settings) = (inputs, LinearSettings.Of(options, kind, earlier, inputs.Column));
        vectors = earlier?.Vectors ?? inputs.Vectors;
        inputs.RequireSameVectors();
        features = new FeatureChoice(options, settings, earlier, inputs.States, vectors);
        descent = new Descent(settings, inputs, options.Iterations);

        // Where nothing can be held out, this undoes about what the margin does.
        scale = earlier is { Scale: not 1 } ? earlier.Scale : 1 / (1 + (settings.Margin / 3.0));
    }

    public override Selection Selection => new Selection(TagUse.Required).For(features.Schema);

    public override Round Start() => new SizeRound();

    public override Round ReadRound(Unpacker unpacker) =>
        unpacker.Value<LinearPass>() switch
        {
            LinearPass.Size => Start(),
            LinearPass.Folds => new FoldsRound(settings, unpacker.Value<long>()),
            LinearPass.Scales => new ScalesRound(FoldCounts.Unpack(unpacker)),
            LinearPass.Features => new FeaturesRound(settings, Jackknife.Unpack(unpacker, inputs.ReadModel, vectors)),
            LinearPass.Stochastic => new StochasticRound(
                settings,
                weights: unpacker.Array<float>(),
                problem: ReadProblem(unpacker),
                number: unpacker.Value<int>()
            ),
            _ => new GradientRound(settings, weights: unpacker.Array<float>(), problem: ReadProblem(unpacker)),
        };

    public override Outcome Update(Round round, Statistics total, CancellationToken cancellation) =>
        total switch
        {
            SizeRound.Size size => Outcome.GoOn(
                new RoundReport("size") { Note = $"{size.Tokens} tokens" },
                new FoldsRound(settings, size.Tokens)
            ),
            FoldCounts folds when features.Schema.Readings is { IsRequest: true } => Outcome.GoOn(
                new RoundReport("readings"),
                new ScalesRound(folds)
            ),
            FoldCounts folds => BeginFeatures(folds, sample: null),
            Excerpts sample => BeginFeatures(((ScalesRound)round).Folds, sample.ToShard(features.Schema)),
            FeatureCounts counts => Begin(((FeaturesRound)round).Jackknife, counts),
            StochasticRound.Changes changes => Average((StochasticRound)round, changes),
            _ => descent.Step((GradientRound)round, (Loss)total, scale, cancellation),
        };

    public override void Pack(Packer packer)
    {
        packer.Value(scale);
        packer.Array<float>(reached);
        descent.Pack(packer);
    }

    public override void Resume(Unpacker unpacker)
    {
        (scale, reached) = (unpacker.Value<double>(), unpacker.Array<float>());
        descent.Resume(unpacker);
    }

    private Packed<Problem> ReadProblem(Unpacker unpacker) =>
        new(unpacker, packed => Problem.Unpack(packed, inputs.ReadModel, vectors));

    private Outcome BeginFeatures(FoldCounts folds, Shard? sample)
    {
        var (jackknife, remark) = features.For(folds, sample);
        var report = new RoundReport("count") { Note = $"{jackknife.Tags.Count} tags{remark}" };
        return Outcome.GoOn(report, new FeaturesRound(settings, jackknife));
    }

    private Outcome Begin(Jackknife jackknife, FeatureCounts counts)
    {
        counts.IncludeReals(jackknife);
        if (earlier is not null)
        {
            counts.Include(earlier, jackknife.StatesOf(earlier));
        }

        var (index, layout, seen) = counts.Choose(jackknife.States);
        Buffers.Require(100.0 * layout.Count, $"Training {layout.Count} weights", "Use fewer tags or templates.");
        var problem = new Problem(jackknife, index, layout, StartingPoint.Scales(jackknife, layout, seen, settings.L2));
        float[] start = StartingPoint.Weights(problem, earlier);

        // An earlier model is a good start already, and readings come in sequences too long for small steps.
        return Outcome.GoOn(
            new RoundReport("features") { Note = $"{index.Keys.Length} features, {layout.Count} weights" },
            earlier is null && jackknife.Set.Reals is null
                ? new StochasticRound(settings, new(problem), start, 0)
                : descent.Begin(new(problem), start, earlier is null ? Descent.Origin.Guess : Descent.Origin.Earlier)
        );
    }

    private Outcome Average(StochasticRound round, StochasticRound.Changes changes)
    {
        var (before, done) = (reached, round.Number + 1);
        float[] weights = round.Apply(changes);
        (scale, reached) = (changes.Calibration.Fit() ?? scale, done < round.Count ? weights : []);
        return Outcome.GoOn(
            new RoundReport("start") { Note = $"stochastic pass {done} of {round.Count}" },
            done < round.Count
                ? new StochasticRound(
                    settings,
                    round.Problem,
                    StochasticRound.Carry(round.Settles ? [] : before, weights),
                    done
                )
                : descent.Begin(round.Problem, weights, Descent.Origin.Stochastic)
        );
    }
}
