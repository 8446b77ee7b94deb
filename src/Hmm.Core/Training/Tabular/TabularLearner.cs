using Hmm.Models;
using Hmm.Models.Markov;
using Hmm.Models.Tabular;
using Hmm.Training.BaumWelch;
using Hmm.Training.Words;

namespace Hmm.Training.Tabular;

/// <summary>Baum-Welch for a <see cref="TabularModel"/>.</summary>
internal sealed class TabularLearner(IWordStartOptions options, TrainingInputs inputs) : WordLearner(options, inputs)
{
    private const double TransitionPrior = 0.1;
    private const double WordPrior = 0.001;

    /// <summary>
    /// The share of each word's count that a start from classes spreads at random over the other states.
    /// </summary>
    private const double Spread = 0.02;

    /// <summary>How many tokens' worth each row of a given table counts as a prior.</summary>
    private const double TablePrior = 0.1;

    /// <summary>The probability that a given table is taken to leave for the words it lacks.</summary>
    private const double Unforeseen = 1e-12;

    /// <summary>The learner for a start from tables, or from nothing in the first order; otherwise null.</summary>
    public static Learner? For(IWordStartOptions options, TrainingInputs inputs) =>
        inputs.From is TabularModel
        || (inputs.From is null && options is { Dictionary: null, Kind: not ModelKind.Trigram })
            ? new TabularLearner(options, inputs)
            : null;

    public override Expectation Under(HiddenMarkovModel model) => new CategoricalExpectation((TabularModel)model);

    /// <summary>Sticky states over a few symbols come apart slowly. Models of words have a stop.</summary>
    public override bool IsPatient(HiddenMarkovModel model) =>
        !Options.Plain && !model.HasStop && model.Words.Count <= VocabularyCounts.MaxSymbols + 1;

    public override Start Restart(Random random) =>
        Inputs.From is null && !Options.Plain && Text.IsAlphabet
            ? new Start(new Excerpts.Taking(SymbolStart.SampleTokens / Text.Tokens))
            : base.Restart(random);

    public override Round ReadRound(byte mark, Unpacker unpacker) =>
        mark == Excerpts.Mark ? Excerpts.Taking.Unpack(unpacker) : base.ReadRound(mark, unpacker);

    public override (RoundReport Report, Start Next) Update(Round round, Statistics total, Random random)
    {
        if (total is not Excerpts excerpts)
        {
            return base.Update(round, total, random);
        }

        var (sample, tags, entries) = (excerpts.ToShard(Text.Schema), NameStates(), Text.Entries());
        var counting = BigramCounts.Counting.Over(entries, sample.Tokens);
        var bigrams = (BigramCounts)counting.Map(sample, Cancellation);
        if (sample.Tokens < SymbolStart.MinLength * sample.Sentences)
        {
            return (new RoundReport("start"), base.Restart(random));
        }

        var estimator = Priors(MatrixEstimator.Flat(tags.Count, TransitionPrior), null, WordPrior);
        var start = new SymbolStart(sample, tags, entries, estimator);
        var starts = start.Candidates(() => Cluster(tags, entries, bigrams, random), random, Cancellation);
        return (new RoundReport("start"), new Start(Under(Trials.Winner(starts, sample, this, estimator)), estimator));
    }

    public override Estimator ReadEstimator(Unpacker unpacker) =>
        new(MatrixEstimator.Unpack(unpacker), CategoricalEstimator.Unpack(unpacker));

    /// <summary>Random tables over the text's own words, with no stop.</summary>
    protected override Start AtRandom(Random random)
    {
        var tags = NameStates();
        var transitions = new Matrix(tags.Count + 1, tags.Count + 1);
        var emissions = new Matrix(Text.Observed.Count, tags.Count);
        Scatter(transitions, _ => 1, random);
        Scatter(emissions, _ => 1, random);
        return Estimate(tags, Text.Observed, transitions, emissions, Priors(null, null, 0));
    }

    /// <summary>A start from word classes, each of which becomes a state.</summary>
    protected override Start FromBigrams(Vocabulary entries, BigramCounts bigrams, Random random)
    {
        var tags = NameStates();
        int states = tags.Count;
        var transitions = new Matrix(states + 1, states + 1);
        var emissions = new Matrix(entries.Count, states);
        int[] entryOf = new WordFolding().FindAll(entries, Text.Words);
        int[] classOf = Cluster(tags, entries, bigrams, random);
        double[] counts = new double[entries.Count];
        foreach (int word in Enumerable.Range(0, entryOf.Length).Except([Text.MissingWord]))
        {
            counts[entryOf[word]] += Text.Counts[word];
            emissions[entryOf[word], classOf[entryOf[word]]] += Text.Counts[word];
        }

        foreach (var (pair, count) in bigrams.Pairs.Counts)
        {
            transitions[classOf[pair.A], classOf[pair.B]] += count;
        }

        // Left to itself, Baum-Welch trades the classes for likelihood, so they go into the prior too. A small text has
        // none worth keeping, and no rare words to fold: there, unknown words are taken to be like its rarer ones.
        int anyWord = entries.Find(WordFolding.AnyWord);
        var anchors = SparseRows.From(
            entries.Count,
            counts.Select(
                (count, entry) =>
                    Text.Words.Count >= VocabularyCounts.ManyWords
                        ? new Cell(entry, classOf[entry], count)
                        : new Cell(anyWord, classOf[entry], count > 0 ? 0.5 / count : 0)
            )
        );
        Scatter(transitions, from => Spread * (1 + Distribution.Sum(transitions[from])), random);
        Scatter(emissions, entry => Spread * counts[entry], random);
        transitions[states, states] = 0;

        var transitionPrior = MatrixEstimator.Flat(states, TransitionPrior, stops: true);
        return Estimate(tags, entries, transitions, emissions, Priors(transitionPrior, anchors, WordPrior));
    }

    /// <summary>A start from given tables, which keep their zeros. Unless plain, they learn to emit any word.</summary>
    protected override Start FromModel(Model model)
    {
        var schema = model.Schema with { Missing = Text.Schema.Missing };
        var given = new TabularModel(model.Tags, schema, ((TabularModel)model).Chain, ((TabularModel)model).Emissions);
        if (Options.Plain)
        {
            return new Start(Under(given), Priors(null, null, 0));
        }

        var words = given.Words.Clone();
        if (words.Find(WordFolding.AnyWord) < 0)
        {
            words.AddAll(Text.Observed);
            words.Add(WordFolding.AnyWord);
        }

        var emissions = new Matrix(words.Count, given.Tags.Count);
        given.Emissions.Probabilities.All.CopyTo(emissions.All);
        for (int word = given.Words.Count; word < words.Count; word++)
        {
            emissions[word].Fill(Unforeseen / (words.Count - given.Words.Count));
        }

        var transitionPrior = given.Chain.Probabilities.Clone();
        Distribution.Scale(transitionPrior.All, TablePrior);
        var pseudoCounts = emissions.Cells().Select(cell => cell with { Value = TablePrior * cell.Value });
        var wordPrior = SparseRows.From(words.Count, pseudoCounts);
        var roomier = given.With(given.Chain with { Counts = null }, new CategoricalEmissions(words, emissions));
        return new Start(Under(roomier), Priors(transitionPrior, wordPrior, 0));
    }

    /// <summary>Adds about <paramref name="amount"/> to each row, shared at random among its cells.</summary>
    private static void Scatter(Matrix counts, Func<int, double> amount, Random random)
    {
        for (int row = 0; row < counts.Rows; row++)
        {
            double share = 2 * amount(row) / counts.Columns;
            foreach (ref double count in counts[row])
            {
                count += share * (1 - random.NextDouble());
            }
        }
    }

    private static Estimator Priors(Matrix? transitions, SparseRows? words, double flat) =>
        new(new MatrixEstimator(transitions), new CategoricalEstimator(words, flat));

    /// <summary>The model that an M-step makes of some counts.</summary>
    private Start Estimate(TagSet tags, Vocabulary words, Matrix transitions, Matrix emissions, Estimator estimator)
    {
        var chain = new TransitionMatrix(new Matrix(transitions.Rows, transitions.Columns), Stops: !Options.Plain);
        var blank = new TabularModel(tags, Text.Schema, chain, new(words, new Matrix(words.Count, tags.Count)));
        var emitted = new CategoricalCounts([.. Enumerable.Range(0, words.Count)], emissions, words.Count);
        return new Start(Under(estimator.Maximise(blank, new DenseExpectedCounts(transitions, emitted))), estimator);
    }
}
