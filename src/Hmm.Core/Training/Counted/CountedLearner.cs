using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Models.Markov;
using Hmm.Training.BaumWelch;
using Hmm.Training.Words;

namespace Hmm.Training.Counted;

/// <summary>Baum-Welch for a <see cref="CountedModel"/>.</summary>
internal sealed class CountedLearner(IWordStartOptions options, TrainingInputs inputs) : WordLearner(options, inputs)
{
    /// <summary>How many expected tokens a word's own count in the start is worth.</summary>
    private const double WordTrust = 3;

    private (CountedModel Model, string Remark)? given;

    /// <summary>Tags that start out right gain from the first rounds, and then drift (Merialdo).</summary>
    public override int UsualRounds => Options.States is null && Inputs.Dev is null ? 2 : base.UsualRounds;

    public override Model? Given => Inputs.From is null ? null : From.Model;

    protected override string Remark => Inputs.From is null ? base.Remark : From.Remark;

    /// <summary>The model to start from, with any vectors that it gains by.</summary>
    private (CountedModel Model, string Remark) From => given ??= WithVectors((CountedModel)Inputs.From!);

    /// <summary>The learner for a start from a counted model, a dictionary or trigram states; otherwise null.</summary>
    public static Learner? For(IWordStartOptions options, TrainingInputs inputs) =>
        inputs.From is CountedModel
        || (inputs.From is null && options is { Dictionary: not null } or { Kind: ModelKind.Trigram })
            ? new CountedLearner(options, inputs)
            : null;

    public override Round FirstRound()
    {
        OptionException.ThrowIf(Options.MaxStates is not null, "A range of `states` is for `kind` bigram.");
        OptionException.ThrowIf(
            Options.Plain && Inputs.Vectors is not null,
            "With `plain`, such a model guesses no unknown words, so `vectors` would do nothing. Leave one out."
        );
        return base.FirstRound();
    }

    public override Expectation Under(HiddenMarkovModel model) => new CountedExpectation((CountedModel)model);

    public override Estimator ReadEstimator(Unpacker unpacker)
    {
        Unpacker.Require(!unpacker.Flag(), "estimator");
        var start = (CountedModel)Inputs.ReadModel(unpacker);
        return Begin(start, unpacker.Value<double>(), unpacker.Value<double>()).Estimator!;
    }

    /// <summary>A start from a counted model, which is given a row for every word of the text.</summary>
    protected override Start FromModel(Model model)
    {
        var lexicon = WithWords(From.Model);
        var start = new CountedModel(From.Model.Tags, model.Schema, From.Model.Chain, new(lexicon, From.Model.Context));
        double labelled = Distribution.Sum(lexicon.Counts.AllValues);
        return Options.Plain ? Begin(start, 0, 0) : Begin(start, Math.Max(1, Text.Tokens / labelled), WordTrust);
    }

    /// <summary>All transitions are equally likely, and with a dictionary so, nearly, are a word's tags.</summary>
    protected override Start AtRandom(Random random)
    {
        if (Options.Dictionary is not null)
        {
            var dictionary = new TagDictionary(Options.Dictionary, Text);
            var weights = dictionary.Allowed().With(_ => 1 + (0.01 * random.NextDouble()));
            return Plain(dictionary.Tags, dictionary.Words, weights);
        }

        var tags = NameStates();
        string table = $"A full table of trigrams over {tags.Count} states";
        Buffers.Require(80.0 * Math.Pow(tags.Count + 1, 3), table, "Use fewer `states`, or `kind` bigram.");
        var cells =
            from word in Enumerable.Range(0, Text.Words.Count)
            from tag in tags.All
            select new Cell(word, tag, 1 - random.NextDouble());
        return Plain(tags, Text.Words, SparseRows.From(Text.Words.Count, cells));
    }

    protected override Start FromBigrams(Vocabulary entries, BigramCounts bigrams, Random random)
    {
        if (Options.Dictionary is null)
        {
            return Clustered(NameStates(), entries, bigrams, random);
        }

        var dictionary = new TagDictionary(Options.Dictionary, Text);
        var shares = dictionary.Shares(bigrams, Inputs.Vectors);
        var transitions = Transitions(bigrams, shares, Text.Words.Count, dictionary.Tags.Count);
        return FromShares(dictionary.Tags, dictionary.Words, shares, transitions);
    }

    /// <summary>A counted model, estimated again from its counts if there are new vectors worth having.</summary>
    private (CountedModel, string) WithVectors(CountedModel model)
    {
        if (Inputs.Vectors is null || model.Vectors is not null)
        {
            return (model, "");
        }

        OptionException.ThrowIf(
            model.PackedCounts.IsEmpty || !model.Smoothing.IsDefault,
            "`vectors` can be added only to a model counted with the default smoothing."
        );
        var counts = Counts.Unpack(new(model.PackedCounts));
        var (vectors, note) = VectorChoice.For(counts, Inputs.Vectors);
        return (vectors is null ? model : CountedModel.Estimate(counts, model.Kind, model.Smoothing, 1, vectors), note);
    }

    /// <summary>A trigram start from word classes, each of which becomes a state.</summary>
    private Start Clustered(TagSet tags, Vocabulary entries, BigramCounts bigrams, Random random)
    {
        int[] classOf = Cluster(tags, entries, bigrams, random);
        int[] entryOf = new WordFolding().FindAll(entries, Text.Words);
        var cells = entryOf.Select((entry, word) => new Cell(word, classOf[entry], 1));
        var shares = SparseRows.From(Text.Words.Count, cells);
        var transitions =
            from pair in bigrams.Pairs.Counts
            select new Event(tags.Count, classOf[pair.Key.A], classOf[pair.Key.B], pair.Value);
        return FromShares(tags, Text.Words, shares, [.. transitions]);
    }

    /// <summary>The transitions between tags, if neighbouring words took their tags each by its own shares.</summary>
    private static Event[] Transitions(BigramCounts bigrams, SparseRows shares, int boundary, int tags)
    {
        var transitions = new Matrix(tags + 1, tags + 1);
        foreach (var (pair, count) in bigrams.Pairs.Counts)
        {
            var left = pair.A == boundary ? [tags] : shares.Columns(pair.A);
            for (int i = 0; i < left.Length; i++)
            {
                double weight = count * (pair.A == boundary ? 1 : shares.Values(pair.A)[i]);
                if (pair.B == boundary)
                {
                    transitions[left[i], tags] += weight;
                }
                else
                {
                    shares.AddTo(pair.B, weight, transitions[left[i]]);
                }
            }
        }

        return [.. transitions.Cells().Select(cell => new Event(tags, cell.Row, cell.Column, cell.Value))];
    }

    /// <summary>A start from P(tag | word), with the text's words first, and from counted transitions.</summary>
    private Start FromShares(TagSet tags, Vocabulary words, SparseRows shares, Event[] transitions)
    {
        var counts = shares.With(cell => cell.Value * (cell.Row < Text.Counts.Count ? Text.Counts[cell.Row] : 1));
        var guesser = SuffixGuesser.Train(words, counts, tags.Count).With(Inputs.Vectors, tags.Count);
        var lexicon = Lexicon.Relative(words, counts, tags.Count, Lexicon.Negligible) with { Guesser = guesser };
        var start = FirstModel(tags, transitions, addK: 0.1, lexicon, Options.Kind ?? ModelKind.Trigram);
        return Begin(start, 1, WordTrust);
    }

    private Start Plain(TagSet tags, Vocabulary words, SparseRows weights)
    {
        var lexicon = Lexicon.Relative(words, weights, tags.Count, 0);
        return Begin(FirstModel(tags, [], addK: 1, lexicon, Options.Kind ?? ModelKind.Bigram), 0, 0);
    }

    /// <summary>A start that is its own prior: each of its counts is worth so many expected ones.</summary>
    private Start Begin(CountedModel start, double transitionTrust, double wordTrust) =>
        new(
            Under(start),
            new Estimator(new ChainEstimator(start, transitionTrust), new LexiconEstimator(start, wordTrust))
        );

    /// <summary>A model of either order from first-order counts, in which no trigram has been seen yet.</summary>
    private CountedModel FirstModel(TagSet tags, Event[] transitions, double addK, Lexicon lexicon, ModelKind kind)
    {
        var smoothing = new Smoothing(addK, null, null);
        var chain = TransitionSmoothing.Estimate(transitions, tags.Count, secondOrder: false, smoothing);
        var unseen = Level.Weighted(SparseRows.From(0, []), _ => 0);
        chain = kind == ModelKind.Trigram ? chain with { Trigrams = unseen, SkipsBigrams = false } : chain;
        return new CountedModel(tags, Text.Schema, chain, new(lexicon, null));
    }

    /// <summary>
    /// Lists what the model would guess for each new word, within the probability that its class had.
    /// </summary>
    private Lexicon WithWords(CountedModel model)
    {
        var words = model.Words.Clone();
        int[] ids = words.AddAll(Text.Words);
        bool[] inText = new bool[words.Count];
        Array.ForEach(ids, id => inText[id] = true);
        var scorer = model.CreateScorer();
        var cells = Enumerable
            .Range(0, words.Count)
            .Where(word => inText[word] || !model.Lexicon.Listed.Columns(word).IsEmpty)
            .SelectMany(word => Array.ConvertAll(Described(word), c => new Cell(word, c.Tag, Math.Exp(c.Score))));
        Candidate[] Described(int word) => scorer.Describe(words[word], first: false).ToArray();

        // A tag that the text gives a word is one that the word may take.
        var kept = Text
            .Tagged.Counts.Keys.Select(pair => (Word: ids[pair.A], Tag: model.Tags.Find(Text.Tags[pair.B])))
            .Where(pair => pair.Tag >= 0)
            .Select(pair => new Cell(pair.Word, pair.Tag, 0.1 * model.Lexicon.Once[pair.Tag]));
        var listed = SparseRows.From(words.Count, cells.Concat(kept));

        int[] classOf = LexiconEstimator.ClassesOf(model, words);
        var totals = LexiconEstimator.ByClass(listed, classOf);
        double Share(Cell cell) =>
            model.Context?.Classes[classOf[cell.Row], cell.Column] is { } share
                ? Math.Max(share, 0.1 * model.Lexicon.Once[cell.Column])
                : 1;
        var scaled = listed.With(cell => Share(cell) * cell.Value / totals[classOf[cell.Row], cell.Column]);
        return model.Lexicon with
        {
            Words = words,
            Counts = SparseRows.From(words.Count, model.Lexicon.Counts.Cells()),
            Listed = scaled,
            Unlisted = Array.ConvertAll(model.Lexicon.Unlisted, p => Math.Min(p, Lexicon.Negligible)),
            Guesser = model.Lexicon.Guesser ?? SuffixGuesser.Train(model.Words, model.Lexicon.Counts, model.Tags.Count),
        };
    }
}
