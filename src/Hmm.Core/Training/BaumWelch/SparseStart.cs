using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Numerics;
using Hmm.Text;

namespace Hmm.Training.BaumWelch;

/// <summary>The starts that lead to a <see cref="CountedModel"/>.</summary>
internal static class SparseStart
{
    /// <summary>How many expected tokens a word's own count in the start is worth.</summary>
    private const double WordTrust = 3;

    /// <summary>A start from a counted model, which is given a row for every word of the text.</summary>
    public static Start From(CountedModel model, Survey survey, bool plain)
    {
        var lexicon = WithWords(model, survey);
        var start = new CountedModel(model.Tags, model.Schema, model.Steps, lexicon, model.Context);
        double labelled = Distribution.Sum(lexicon.Counts.AllValues);
        return new Start(
            start,
            new SparseEstimator(start, plain ? default : new Trust(Math.Max(1, survey.Tokens / labelled), WordTrust))
        );
    }

    /// <summary>
    /// The textbook start from a dictionary: each word's tags about equally likely, and so is every step.
    /// </summary>
    public static Start Uniform(
        IReadOnlyDictionary<string, IReadOnlyList<string>> entries,
        Survey survey,
        ModelKind? kind,
        Random random
    )
    {
        var dictionary = new TagDictionary(entries, survey);
        var weights = dictionary.Allowed().With(_ => 1 + (0.01 * random.NextDouble()));
        return Plain(dictionary.Tags, dictionary.Words, weights, survey, kind ?? ModelKind.Bigram);
    }

    /// <summary>The textbook start from nothing, for a trigram model.</summary>
    public static Start Random(TagSet tags, Survey survey, Random random)
    {
        Buffers.Require(
            80.0 * Math.Pow(tags.Count + 1, 3),
            $"A full table of trigrams over {tags.Count} states",
            "Use fewer --states, or --kind bigram."
        );
        var cells =
            from word in Enumerable.Range(0, survey.Words.Count)
            from tag in Enumerable.Range(0, tags.Count)
            select new Cell(word, tag, 1 - random.NextDouble());
        return Plain(tags, survey.Words, SparseRows.From(survey.Words.Count, cells), survey, ModelKind.Trigram);
    }

    public static Start FromDictionary(
        IReadOnlyDictionary<string, IReadOnlyList<string>> entries,
        Survey survey,
        Neighbours neighbours,
        ModelKind? kind
    )
    {
        var dictionary = new TagDictionary(entries, survey);
        var shares = dictionary.Shares(neighbours);
        return FromShares(
            dictionary.Tags,
            dictionary.Words,
            shares,
            survey,
            Steps(neighbours, shares, survey.Words.Count, dictionary.Tags.Count),
            kind ?? ModelKind.Trigram
        );
    }

    /// <summary>A trigram start from word classes, each of which becomes a state.</summary>
    public static Start Clustered(TagSet tags, Survey survey, Vocabulary entries, Neighbours neighbours, Random random)
    {
        int[] classOf = DenseStart.Cluster(tags, survey, entries, neighbours, random);
        int[] entryOf = new Models.Tabular.WordFolding().FindAll(entries, survey.Words);
        var shares = SparseRows.From(
            survey.Words.Count,
            entryOf.Select((entry, word) => new Cell(word, classOf[entry], 1))
        );
        Event[] steps =
        [
            .. neighbours.Pairs.Counts.Select(pair => new Event(
                tags.Count,
                classOf[pair.Key.A],
                classOf[pair.Key.B],
                pair.Value
            )),
        ];
        return FromShares(tags, survey.Words, shares, survey, steps, ModelKind.Trigram);
    }

    /// <summary>The steps between tags, if neighbouring words took their tags each by its own shares.</summary>
    private static Event[] Steps(Neighbours neighbours, SparseRows shares, int boundary, int tags)
    {
        var steps = new Matrix(tags + 1, tags + 1);
        foreach (var (pair, count) in neighbours.Pairs.Counts)
        {
            var left = pair.A == boundary ? [tags] : shares.Columns(pair.A);
            for (int i = 0; i < left.Length; i++)
            {
                double weight = count * (pair.A == boundary ? 1 : shares.Values(pair.A)[i]);
                if (pair.B == boundary)
                {
                    steps[left[i], tags] += weight;
                }
                else
                {
                    shares.AddTo(pair.B, weight, steps[left[i]]);
                }
            }
        }

        return [.. steps.Cells().Select(cell => new Event(tags, cell.Row, cell.Column, cell.Value))];
    }

    /// <param name="tags">The tags.</param>
    /// <param name="words">The words, those of the text first.</param>
    /// <param name="shares">[word, tag]: P(tag | word).</param>
    /// <param name="survey">How often the words come.</param>
    /// <param name="steps">The counts of steps between two tags.</param>
    /// <param name="kind">The order.</param>
    private static Start FromShares(
        TagSet tags,
        Vocabulary words,
        SparseRows shares,
        Survey survey,
        Event[] steps,
        ModelKind kind
    )
    {
        var counts = shares.With(cell => cell.Value * (cell.Row < survey.Counts.Count ? survey.Counts[cell.Row] : 1));
        var lexicon = Lexicon.Relative(words, counts, tags.Count, Lexicon.Negligible) with
        {
            Guesser = SuffixGuesser.Train(words, counts, tags.Count),
        };
        var bigrams = TransitionSmoothing.Estimate(
            steps,
            tags.Count,
            secondOrder: false,
            new Smoothing(0.1, null, null)
        );
        var start = new CountedModel(tags, survey.Schema, OfKind(bigrams, kind), lexicon, null);
        return new Start(start, new SparseEstimator(start, new Trust(Steps: 1, WordTrust)));
    }

    private static Start Plain(TagSet tags, Vocabulary words, SparseRows weights, Survey survey, ModelKind kind)
    {
        var uniform = TransitionSmoothing.Estimate([], tags.Count, secondOrder: false, new Smoothing(1, null, null));
        var start = new CountedModel(
            tags,
            survey.Schema,
            OfKind(uniform, kind),
            Lexicon.Relative(words, weights, tags.Count, 0),
            null
        );
        return new Start(start, new SparseEstimator(start, default));
    }

    /// <summary>A first-order table as one of the given order, in which no trigram has been seen yet.</summary>
    private static TransitionTable OfKind(TransitionTable bigrams, ModelKind kind) =>
        kind == ModelKind.Trigram
            ? bigrams with
            {
                Trigrams = Level.Weighted(SparseRows.From(0, []), _ => 0),
                SkipsBigrams = false,
            }
            : bigrams;

    /// <summary>
    /// Lists what the model would guess for each new word, within the probability that its class had.
    /// </summary>
    private static Lexicon WithWords(CountedModel model, Survey survey)
    {
        var words = model.Words.Clone();
        int[] ids = words.AddAll(survey.Words);
        bool[] inText = new bool[words.Count];
        Array.ForEach(ids, id => inText[id] = true);
        var scorer = new CountedScorer(model);
        var cells = Enumerable
            .Range(0, words.Count)
            .Where(word => inText[word] || !model.Lexicon.Listed.Columns(word).IsEmpty)
            .SelectMany(word =>
                scorer
                    .Describe(words[word], first: false)
                    .ToArray()
                    .Select(c => new Cell(word, c.Tag, Math.Exp(c.Score)))
            );

        // A tag that the text gives a word is one that the word may take.
        var kept = survey
            .Tagged.Counts.Keys.Select(pair => (Word: ids[pair.A], Tag: model.Tags.Find(survey.Tags[pair.B])))
            .Where(pair => pair.Tag >= 0)
            .Select(pair => new Cell(pair.Word, pair.Tag, 0.1 * model.Lexicon.Once[pair.Tag]));
        var listed = SparseRows.From(words.Count, cells.Concat(kept));

        int[] classOf = SparseEstimator.ClassesOf(model, words);
        var totals = SparseEstimator.ByClass(listed, classOf);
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
