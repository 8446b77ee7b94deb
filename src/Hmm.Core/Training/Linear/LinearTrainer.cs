using Hmm.Features;
using Hmm.Models.Counted;
using Hmm.Models.Linear;
using Hmm.Training.BaumWelch;
using Hmm.Training.Optimisation;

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
/// Trains a MEMM or a CRF: three rounds to count the stacked taggers and choose features, then a gradient a round.
/// </summary>
internal sealed class LinearTrainer : Trainer
{
    private const double UsualL1 = 0.1;
    private const double UsualL2 = 0.7;
    private const double UsualMargin = 2.5;

    /// <summary>Training has converged when a period gains less than this share of the objective.</summary>
    private const double Tolerance = 0.005;

    /// <summary>Convergence is judged, and the dev score taken, once in this many iterations.</summary>
    private const int Period = 5;

    /// <summary>How many iterations may pass without a better dev score.</summary>
    private const int Patience = 20;

    private readonly ILinearOptions options;
    private readonly TrainingInputs inputs;
    private readonly LinearSettings settings;
    private readonly LinearModel? earlier;
    private readonly FeatureSet set;
    private readonly WordVectors? vectors;
    private CountedModel? stacked;
    private OwlQn? optimiser;
    private Progress progress = new(double.PositiveInfinity, double.NegativeInfinity, -1, 0);
    private float[] best = [];

    /// <summary>
    /// An earlier model's weights, or none. The optimiser sees, and so penalises, only the change from them.
    /// </summary>
    private float[] origin = [];

    public LinearTrainer(ILinearOptions options, ModelKind kind, TrainingInputs inputs)
    {
        earlier = inputs.From is null or LinearModel
            ? (LinearModel?)inputs.From
            : throw new HmmException("The `from` model has no weights to start from. Give a MEMM or a CRF.");
        (this.options, this.inputs) = (options, inputs);
        settings = new LinearSettings(
            kind,
            TagMap.Of(options.Map),
            options.FeatureFunction ?? earlier?.Function,
            inputs.Column,
            (float)(options.Margin ?? UsualMargin)
        );
        vectors = earlier?.Vectors ?? inputs.Vectors;
        OptionException.ThrowIf(
            inputs.Vectors?.IsSameAs(vectors!) == false,
            "`vectors` cannot change those of the `from` model, whose weights depend on them. Leave one out."
        );
        set = Features();
    }

    public override Selection Selection => new Selection(TagUse.Required).For(set.Schema);

    private int Cap => options.Iterations ?? 100;

    public override Round Start() => new SizeRound();

    public override Round ReadRound(Unpacker unpacker) =>
        unpacker.Value<LinearPass>() switch
        {
            LinearPass.Size => Start(),
            LinearPass.Folds => new FoldsRound(settings, unpacker.Value<long>()),
            LinearPass.Scales => new ScalesRound(FoldCounts.Unpack(unpacker)),
            LinearPass.Features => new FeaturesRound(settings, Jackknife.Unpack(unpacker, inputs.ReadModel, vectors)),
            _ => new GradientRound(
                settings,
                weights: unpacker.Array<float>(),
                problem: new Packed<Problem>(unpacker, packed => Problem.Unpack(packed, inputs.ReadModel, vectors))
            ),
        };

    public override Outcome Update(Round round, Statistics total, CancellationToken cancellation) =>
        total switch
        {
            SizeRound.Size size => Outcome.GoOn(
                new RoundReport("size") { Note = $"{size.Tokens} tokens" },
                new FoldsRound(settings, size.Tokens)
            ),
            FoldCounts folds when set.Schema.Readings is { IsRequest: true } => Outcome.GoOn(
                new RoundReport("readings"),
                new ScalesRound(folds)
            ),
            FoldCounts folds => BeginFeatures(folds, sample: null),
            Excerpts sample => BeginFeatures(((ScalesRound)round).Folds, sample.ToShard(set.Schema)),
            FeatureCounts counts => Begin(((FeaturesRound)round).Jackknife, counts),
            _ => Descend((GradientRound)round, (Loss)total, cancellation),
        };

    public override void Pack(Packer packer)
    {
        packer.Optional(optimiser);
        packer.Value(progress);
        packer.Array<float>(best);
        packer.Array<float>(origin);
    }

    public override void Resume(Unpacker unpacker)
    {
        (optimiser, progress) = (unpacker.Optional(OwlQn.Unpack), unpacker.Value<Progress>());
        (best, origin) = (unpacker.Array<float>(), unpacker.Array<float>());
    }

    /// <summary>The earlier model's features, which keep their numbers, and then those that the options add.</summary>
    private FeatureSet Features()
    {
        int[] columns = [.. (earlier?.Schema.Features ?? []).Union(options.Features ?? [])];
        var added = (options.WordLists ?? new Dictionary<string, IReadOnlyList<string>>())
            .OrderBy(list => list.Key, StringComparer.Ordinal)
            .Select(list => WordList.Of(list.Key, list.Value));
        WordList[] lists = [.. added.Concat(earlier?.Set.Lists ?? []).DistinctBy(list => list.Name)];
        OptionException.ThrowIf(
            inputs.States?.IsGenerative == false,
            "`statesFrom` takes an HMM, such as Baum-Welch learns."
        );
        var states = inputs.States is null ? earlier?.Set.States : new StateModel(inputs.States);
        string[] templates =
        [
            .. earlier?.Set.Templates.Select(template => template.Text) ?? [],
            .. BuiltInTemplates.For(columns, lists.Select(list => list.Name), states is not null),
            .. options.Templates ?? [],
        ];
        bool hasFunction = settings.Function is not null || earlier?.Set.HasFunction == true;
        OptionException.ThrowIf(
            options.Observe is [_, ..] && earlier?.Schema.Readings?.Columns.SequenceEqual(options.Observe) == false,
            "`observe` cannot change the columns of the `from` model."
        );
        var schema = new InputSchema(earlier?.Schema.Field, columns)
        {
            Readings = earlier?.Schema.Readings ?? ReadingSchema.Requested(options.Observe, withWords: true),
        };
        return new FeatureSet(templates, schema, lists, states, hasFunction, VectorFeatures.Of(vectors))
        {
            Reals = earlier?.Set.Reals,
        };
    }

    /// <param name="sample">Some of the readings, if they have yet to be scaled.</param>
    private Outcome BeginFeatures(FoldCounts folds, Shard? sample)
    {
        var schema = set.Schema with
        {
            Field = folds.Parts[0].Schema.Field ?? set.Schema.Field,
            Columns = folds.Parts[0].Schema.Columns,
        };
        schema = sample is null ? schema : schema with { Readings = folds.Parts[0].Schema.Readings };
        var reals = sample is null ? set.Reals : new(schema.Readings!.Columns, ColumnScale.Of(sample.Readings));
        var ofWords = schema.Readings is { WithWords: false } ? BuiltInTemplates.For([], [], states: false) : [];
        var all = Jackknife.Sum(folds, earlier?.Stacked, inputs.Column);

        // Vectors that an earlier model's weights or the user's templates rely on stay, whatever they are worth.
        bool needed = earlier?.Vectors is not null || set.Attributes.Any(attribute => attribute.IsOfVectors);
        var (used, remark) = needed ? new(vectors, "") : VectorChoice.For(all, vectors);
        string[] ofVectors = [.. BuiltInTemplates.For(VectorFeatures.Of(used))];
        string[] templates = [.. set.Templates.Select(template => template.Text).Except(ofWords).Union(ofVectors)];
        var read = new FeatureSet(templates, schema, set.Lists, set.States, set.HasFunction, VectorFeatures.Of(used))
        {
            Reals = reals,
            IsBuiltIn =
                !set.HasFunction
                && reals is null
                && templates.Length == BuiltInTemplates.For([], [], states: false).Count() + ofVectors.Length,
        };
        var jackknife = new Jackknife(read, folds, all, used);
        var report = new RoundReport("count") { Note = $"{jackknife.Tags.Count} tags{remark}" };
        return Outcome.GoOn(report, new FeaturesRound(settings, jackknife));
    }

    private Outcome Begin(Jackknife jackknife, FeatureCounts counts)
    {
        if (earlier is not null)
        {
            counts.Include(earlier, jackknife);
        }

        var (index, layout, seen) = counts.Choose(jackknife.Tags.Count);
        Buffers.Require(100.0 * layout.Count, $"Training {layout.Count} weights", "Use fewer tags or templates.");
        var problem = new Problem(jackknife, index, layout);
        double l2 = options.L2 ?? UsualL2;
        optimiser = new OwlQn((float)(options.L1 ?? UsualL1), (float)l2, StartingPoint.Scales(problem, seen, l2));
        float[] start = StartingPoint.Weights(problem, earlier);
        origin = earlier is null ? [] : start;
        return Outcome.GoOn(
            new RoundReport("features") { Note = $"{index.Keys.Length} features, {layout.Count} weights" },
            new GradientRound(settings, new Packed<Problem>(problem), start)
        );
    }

    private Outcome Descend(GradientRound round, Loss loss, CancellationToken cancellation)
    {
        float[] tried =
            origin.Length == 0 ? round.Weights
            : optimiser!.Weights.Length == 0 ? new float[origin.Length]
            : optimiser.Ask();
        bool moved = optimiser!.Tell(tried, loss.Value, loss.Gradient);
        var report = new RoundReport("line search");
        string? reason = optimiser.IsStuck ? "converged" : null;
        if (moved)
        {
            progress = progress with { Iteration = progress.Iteration + 1 };
            report = new RoundReport("round")
            {
                Iteration = progress.Iteration,
                LogLikelihood = -loss.Value,
                Objective = -optimiser.Value,
            };
            reason ??= progress.Iteration >= Cap ? $"reached the cap of {Cap} rounds" : null;
        }

        if (reason is not null || (moved && progress.Iteration % Period == 0))
        {
            double? dev = inputs.Dev is null
                ? null
                : inputs.DevScore(Model(round, optimiser.Weights), settings.Map, cancellation);
            report = report with { DevScore = dev };
            string? found = Review(report.DevScore);
            reason ??= found;
        }

        if (reason is null)
        {
            return Outcome.GoOn(report, new GradientRound(settings, round.Problem, FromOrigin(optimiser.Ask())));
        }

        float[] weights = inputs.Dev is null ? optimiser.Weights : best;
        string kept = inputs.Dev is null ? "" : $"; kept round {progress.BestIteration}";
        return Outcome.Done(report with { Note = $"stopped: {reason}{kept}" }, Model(round, weights).Compact());
    }

    /// <returns>Why to stop, or null to go on.</returns>
    private string? Review(double? dev)
    {
        bool converged = progress.Value - optimiser!.Value < Tolerance * optimiser.Value;
        progress = progress with { Value = optimiser.Value };
        if (dev > progress.BestDev)
        {
            progress = progress with { BestDev = dev.Value, BestIteration = progress.Iteration };
            best = optimiser.Weights;
        }

        return converged ? "converged"
            : dev is not null && progress.Iteration - progress.BestIteration >= Patience
                ? $"the dev score has not risen for {Patience} rounds"
            : null;
    }

    private float[] FromOrigin(float[] change) =>
        origin.Length == 0 ? change : [.. origin.Zip(change, (start, step) => start + step)];

    private LinearModel Model(GradientRound round, float[] weights)
    {
        var (jackknife, index, layout) = round.Problem.Value;
        stacked ??= jackknife.WholeModel();
        return new LinearModel(settings.Kind, jackknife.Set, stacked, index, layout, FromOrigin(weights))
        {
            Function = settings.Function,
        };
    }

    /// <param name="Value">The penalised loss at the last review.</param>
    /// <param name="BestDev">The best dev score.</param>
    /// <param name="Iteration">How many steps have been taken; -1 before the start is scored.</param>
    /// <param name="BestIteration">The iteration with the best dev score.</param>
    private readonly record struct Progress(double Value, double BestDev, int Iteration, int BestIteration);
}
