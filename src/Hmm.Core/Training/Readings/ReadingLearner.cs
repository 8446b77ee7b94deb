using Hmm.Models.Markov;
using Hmm.Models.Readings;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Readings;

/// <summary>The options that shape an HMM over readings.</summary>
internal interface IReadingOptions
{
    IReadOnlyList<string>? Observe { get; }
    EmissionKind? Emissions { get; }
    CovarianceKind? Covariance { get; }
    int? Mixtures { get; }
}

/// <summary>Baum-Welch over readings: a survey, a sample, and a start that a subclass makes of those.</summary>
internal abstract class ReadingLearner : Learner
{
    /// <summary>The pseudo-count of a step that may be taken.</summary>
    protected const double TransitionPrior = 0.1;

    private const double SampleRows = 40_000;

    /// <summary>A reading this many spreads from the median is more likely a fault than a measurement.</summary>
    private const double Wild = 1e5;

    private readonly IReadingOptions options;
    private Survey? survey;
    private Excerpts? excerpts;

    protected ReadingLearner(IReadingOptions options, TrainingInputs inputs, TagMap? map, ModelKind? kind)
    {
        (this.options, Inputs, Map) = (options, inputs, map);
        OptionException.ThrowIf(
            options.Observe is not [_, ..] && inputs.From is not ReadingModel,
            "`emissions`, `covariance`, `mixtures` and `statesPerTag` are for readings. Name those in `observe`."
        );
        OptionException.ThrowIf(
            kind is not (null or ModelKind.Bigram),
            "An HMM over readings is of `kind` bigram, and only it has `emissions`, `covariance` and `mixtures`."
        );
        OptionException.ThrowIf(
            options is { Emissions: EmissionKind.Poisson, Covariance: CovarianceKind.Full },
            "Poisson `emissions` have no `covariance`."
        );
    }

    protected TrainingInputs Inputs { get; }

    protected TagMap? Map { get; }

    protected int Mixtures => options.Mixtures ?? 1;

    protected Survey Survey => survey!;

    protected DensityKind Kind =>
        Inputs.From is ReadingModel from ? from.Emissions.Any.Kind
        : options.Emissions == EmissionKind.Poisson ? DensityKind.Poisson
        : options.Covariance == CovarianceKind.Full ? DensityKind.Full
        : DensityKind.Diagonal;

    /// <summary>Whether the options or the model to start from ask for this family.</summary>
    public static bool IsWanted(IReadingOptions options, TrainingInputs inputs) =>
        inputs.From is ReadingModel
        || options is not { Observe: null or [], Emissions: null, Covariance: null, Mixtures: null };

    public override Selection Select(Selection selection)
    {
        var columns = ReadingSchema.Requested(options.Observe, withWords: false) ?? Inputs.From!.Schema.Readings!;
        return selection with { Readings = columns with { AreCounts = Kind == DensityKind.Poisson } };
    }

    public override bool IsPatient(HiddenMarkovModel model) => true;

    public override Round FirstRound() => new Survey.Taking(Map, Inputs.Column);

    public override Round ReadRound(byte mark, Unpacker unpacker) =>
        mark == Survey.Mark ? FirstRound() : Excerpts.Taking.Unpack(unpacker);

    public override (RoundReport Report, Start Next) Update(Round round, Statistics total, Random random)
    {
        if (total is Survey found)
        {
            survey = found;
            Check();
            var report = new RoundReport("survey") { Note = $"{survey.Rows} rows of {survey.Least.Length} readings" };
            return (report, new Start(new Excerpts.Taking(SampleRows / survey.Rows)));
        }

        excerpts = (Excerpts)total;
        return (new RoundReport("start") { Note = Warning() }, Restart(random));
    }

    public override Expectation Under(HiddenMarkovModel model) => new ReadingExpectation((ReadingModel)model, Map);

    public override Estimator ReadEstimator(Unpacker unpacker) =>
        new(MatrixEstimator.Unpack(unpacker), DensityEstimator.Unpack(unpacker));

    public override void Forget() => (survey, excerpts) = (null, null);

    public override void Pack(Packer packer)
    {
        packer.Optional(survey);
        packer.Optional(excerpts);
    }

    public override void Resume(Unpacker unpacker) =>
        (survey, excerpts) = (unpacker.Optional(Survey.Unpack), unpacker.Optional(Excerpts.Unpack));

    protected Shard Sample() => excerpts!.ToShard(Survey.Schema);

    private string Name(int column) => Quoting.Quote(Survey.Schema.Readings!.Columns[column]);

    private void Check()
    {
        TagSet.RequireFew(Survey.Tags, Inputs.Column);
        if (Array.IndexOf(Survey.Least, double.PositiveInfinity) is >= 0 and int empty && Inputs.From is null)
        {
            throw new HmmException($"Every cell of {Name(empty)} is missing. Leave it out of `observe`.");
        }
    }

    private string? Warning()
    {
        var warnings = ColumnScale.Of(Sample().Readings).Select((scale, column) =>
        {
            var (least, most) = (Survey.Least[column], Survey.Most[column]);
            double furthest = most - scale.Centre > scale.Centre - least ? most : least;
            return least == most ? $"{Name(column)} never changes, and tells no states apart"
                : least < most && Math.Abs(furthest - scale.Centre) > Wild * scale.Spread
                    ? FormattableString.Invariant($"{Name(column)} has {furthest:G6}, far from all the rest, ")
                        + "which a state must stretch to cover. Mend it, or name it as `missing`"
                : null;
        });
        return string.Join("; ", warnings.OfType<string>().Take(5)) is [_, ..] note ? note : null;
    }
}
