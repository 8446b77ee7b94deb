using Hmm.Models;
using Hmm.Models.Embedded;
using Hmm.Models.Markov;
using Hmm.Training.BaumWelch;
using Hmm.Training.Words;

namespace Hmm.Training.Embedded;

/// <summary>Baum-Welch for an <see cref="EmbeddedModel"/>.</summary>
/// <remarks>
/// It starts from the word classes that the text's own bigrams give. k-means on the vectors would spend its states on
/// meaning, and not on grammar.
/// </remarks>
internal sealed class EmbeddedLearner(IWordStartOptions options, TrainingInputs inputs) : WordLearner(options, inputs)
{
    private const double TransitionPrior = 0.1;
    private const double SpellingPrior = 0.1;

    /// <summary>The learner for a start from such a model, or from nothing with vectors; otherwise null.</summary>
    public static Learner? For(IWordStartOptions options, TrainingInputs inputs) =>
        inputs.From is EmbeddedModel
        || (inputs is { From: null, Vectors: not null } && options is { Dictionary: null, Kind: not ModelKind.Trigram })
            ? new EmbeddedLearner(options, inputs)
            : null;

    public override Expectation Under(HiddenMarkovModel model) => new EmbeddedExpectation((EmbeddedModel)model);

    /// <summary>Each start has a variance of its own, so starts compare only with the Gaussian's constant.</summary>
    public override double Omitted(HiddenMarkovModel model, ExpectedCounts counts)
    {
        var (emissions, sums) = (((EmbeddedModel)model).Emissions, (VectorSums)((DenseExpectedCounts)counts).Emissions);
        double withVectors = Distribution.Sum(sums.Terms[emissions.Evidence.Dimensions + 1]);
        return -withVectors * EmbeddedStart.Worth / 2 * Math.Log(2 * Math.PI * emissions.Variance);
    }

    public override Estimator ReadEstimator(Unpacker unpacker) =>
        new(MatrixEstimator.Unpack(unpacker), new EmbeddedEstimator(unpacker.Value<double>()));

    protected override Start FromModel(Model model)
    {
        var given = (EmbeddedModel)model;
        var schema = given.Schema with { Missing = Text.Schema.Missing };
        var start = new EmbeddedModel(given.Tags, schema, given.Chain with { Counts = null }, given.Emissions);
        return new Start(Under(start), Priors(given.Tags.Count, given.HasStop));
    }

    /// <summary>Each word in a random class, and all transitions alike, with no stop.</summary>
    protected override Start AtRandom(Random random)
    {
        var tags = NameStates();
        int[] classOf = [.. Text.Counts.Select(_ => random.Next(tags.Count))];
        return FromClasses(tags, classOf, MatrixEstimator.Flat(tags.Count, 1));
    }

    protected override Start FromBigrams(Vocabulary entries, BigramCounts bigrams, Random random)
    {
        var tags = NameStates();
        int[] classOf = Cluster(tags, entries, bigrams, random);
        var transitions = MatrixEstimator.Flat(tags.Count, TransitionPrior);
        foreach (var (pair, count) in bigrams.Pairs.Counts)
        {
            transitions[classOf[pair.A], classOf[pair.B]] += count;
        }

        int[] entryOf = new WordFolding().FindAll(entries, Text.Words);
        return FromClasses(tags, Array.ConvertAll(entryOf, entry => classOf[entry]), transitions);
    }

    /// <summary>The model that an M-step makes, if each of the text's words is in one state.</summary>
    private Start FromClasses(TagSet tags, int[] classOf, Matrix transitions)
    {
        var (blank, sums) = EmbeddedStart.Of(Text, Inputs.Vectors!, classOf, tags.Count);
        var chain = new TransitionMatrix(new Matrix(tags.Count + 1, tags.Count + 1), Stops: !Options.Plain);
        var estimator = Priors(tags.Count, chain.HasStop);
        var model = new EmbeddedModel(tags, Text.Schema, chain, blank);
        return new Start(Under(estimator.Maximise(model, new DenseExpectedCounts(transitions, sums))), estimator);
    }

    private Estimator Priors(int states, bool stops) =>
        Options.Plain
            ? new(new MatrixEstimator(null), new EmbeddedEstimator(0))
            : new(
                new MatrixEstimator(MatrixEstimator.Flat(states, TransitionPrior, stops)),
                new EmbeddedEstimator(SpellingPrior)
            );
}
