using Hmm.Models.Markov;
using Hmm.Models.Readings;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Readings;

/// <summary>The options of training on tagged readings.</summary>
internal interface ITaggedReadingOptions : IReadingOptions, ISupervisedOptions
{
    int? Iterations { get; }
    int? StatesPerTag { get; }
}

/// <summary>Counts an HMM from tagged readings, and leaves to Baum-Welch whatever the tags do not settle.</summary>
/// <remarks>That is which of its tag's states a row is in, which component, and what its missing cells held.</remarks>
internal sealed class TaggedReadings(ITaggedReadingOptions options, ModelKind? kind, TrainingInputs inputs)
    : ReadingLearner(options, inputs, TagMap.Of(options.Map), kind)
{
    /// <summary>Further rounds fit the training rows better, and tag no better.</summary>
    private const int PlainRounds = 8;

    /// <summary>Mixtures and full covariances have more to learn.</summary>
    private const int RicherRounds = 20;

    private int Each => options.StatesPerTag ?? 1;

    /// <summary>Whether the options ask for an HMM over readings, or for something that only one has.</summary>
    public static bool IsWanted(ITaggedReadingOptions options, ModelKind? kind, TrainingInputs inputs) =>
        options is not { StatesPerTag: null, Emissions: null, Covariance: null, Mixtures: null }
        || (IsWanted(options, inputs) && kind is not (ModelKind.Memm or ModelKind.Crf));

    public static Trainer Trainer(ITaggedReadingOptions options, ModelKind? kind, TrainingInputs inputs)
    {
        OptionException.ThrowIf(
            inputs.From is not null,
            "An HMM over readings holds no counts to add to. Train on all the rows, or go on `from` it by Baum-Welch."
        );
        var learner = new TaggedReadings(options, kind, inputs);
        bool richer = learner.Mixtures > 1 || learner.Kind == DensityKind.Full;
        var settings = new Settings(options.Iterations ?? (richer ? RicherRounds : PlainRounds));
        return new BaumWelchTrainer(settings, inputs, learner) { DevMap = learner.Map };
    }

    public override Selection Select(Selection selection) => base.Select(selection with { Tags = TagUse.Required });

    public override Expectation Under(HiddenMarkovModel model) =>
        new ReadingExpectation((ReadingModel)model, Map) { EndsChains = Each > 1 };

    public override Round ReadRound(byte mark, Unpacker unpacker) =>
        mark == FlatCounting.Mark
            ? new FlatCounting((ReadingModel)Inputs.ReadModel(unpacker), Map)
            : base.ReadRound(mark, unpacker);

    public override Start Restart(Random random)
    {
        if ((long)Survey.Tags.Count * Each > TagSet.Limit)
        {
            throw new HmmException($"A model holds at most {TagSet.Limit} states. Lower `statesPerTag`.");
        }

        var sample = Sample();
        string?[] names = [.. sample.Tags.Ids.Select(sample.Tags.Values.Text).Select(tag => Map?.Find(tag) ?? tag)];
        var tags = TagSet.Observed(Survey.Tags.Texts(), names.Prepend(null).Zip(names, (from, to) => (from, to, 1.0)));
        var blank = new ReadingStart(sample, Kind, plain: false, Cancellation).Blank(tags, Each);
        var model = new ReadingModel(tags, blank.Schema, blank.Chain, blank.Emissions) { IsSupervised = true };
        return new Start(new FlatCounting(model, Map));
    }

    public override (RoundReport Report, Start Next) Update(Round round, Statistics total, Random random)
    {
        if (round is not FlatCounting counting)
        {
            return base.Update(round, total, random);
        }

        var (sample, tags, counts) = (Sample(), counting.Model.Tags, (DenseExpectedCounts)total);
        var start = new ReadingStart(sample, Kind, plain: false, Cancellation);
        var prior = Prior(tags, TagsChange(counts.Transitions));
        var estimator = new Estimator(new MatrixEstimator(prior), new DensityEstimator(start.Floors));

        // A state that no run is long enough to reach would otherwise keep the blank model's steps.
        foreach (int state in Enumerable.Range(0, prior.Rows).Where(state => IsNeverLeft(counts, state)))
        {
            prior[state].CopyTo(counts.Transitions[state]);
        }

        var counted = (ReadingModel)estimator.Maximise(counting.Model, counts);
        var model = start.Split(counted, counting.Labels(sample), Mixtures, random);
        return (new RoundReport("count") { Note = $"{tags.Count} tags" }, new Start(Under(model), estimator));
    }

    private static bool IsNeverLeft(DenseExpectedCounts counts, int state) =>
        Distribution.Sum(counts.Transitions[state][..^1]) == 0;

    /// <summary>Whether any sequence has two tags. If none has, the tags are of whole sequences, and stay so.</summary>
    private bool TagsChange(Matrix steps) =>
        steps
            .Cells()
            .Any(step => Math.Max(step.Row, step.Column) < steps.Rows - 1 && step.Row / Each != step.Column / Each);

    /// <summary>A state may stay or go on to its tag's next. The last may go to any other tag's first.</summary>
    private Matrix Prior(TagSet tags, bool changes)
    {
        int states = tags.Count * Each;
        var prior = new Matrix(states + 1, states + 1);
        for (int state = 0; state <= states; state++)
        {
            bool isLast = (state + 1) % Each == 0;
            bool leaves = state == states || (isLast && changes);
            int own = state / Each;
            foreach (int tag in tags.All.Where(tag => leaves && tag != own && tags.MayFollow(own, tag)))
            {
                prior[state, tag * Each] = TransitionPrior;
            }

            prior[state].Slice(state, state == states ? 0 : isLast ? 1 : 2).Fill(TransitionPrior);
        }

        return prior;
    }

    private sealed record Settings(int? Iterations) : IBaumWelchOptions
    {
        public int? States => null;
        public int? MaxStates => null;
        public double? Tolerance => null;
        public int Seed => 0;
        public int? Restarts => null;
        public bool Plain => false;
        public bool KeepTags => true;
    }
}
