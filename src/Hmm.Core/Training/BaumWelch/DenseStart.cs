using System.Buffers;
using Hmm.Corpora;
using Hmm.Models;
using Hmm.Models.Tabular;
using Hmm.Numerics;
using Hmm.Text;

namespace Hmm.Training.BaumWelch;

/// <summary>Where Baum-Welch starts: round 0's model, and the M-step with its prior.</summary>
internal sealed record Start(HiddenMarkovModel Model, Estimator Estimator);

/// <summary>The starts that lead to a <see cref="TabularModel"/>.</summary>
internal static class DenseStart
{
    private const double StepPrior = 0.1;
    private const double WordPrior = 0.001;

    /// <summary>
    /// The share of each word's count that a start from classes spreads at random over the other states.
    /// </summary>
    private const double Spread = 0.02;

    /// <summary>How many tokens' worth each row of a given table counts as a prior.</summary>
    private const double TablePrior = 0.1;

    /// <summary>The probability that a given table is taken to leave for the words it lacks.</summary>
    private const double Unforeseen = 1e-12;

    /// <summary>The tags that the text has, and numbered states to make up the rest.</summary>
    public static TagSet Name(int states, Survey survey)
    {
        if (survey.Tags.Count > states)
        {
            throw new HmmException($"The text has {survey.Tags.Count} tags to keep. Raise --states to at least that.");
        }

        var numbered = Enumerable
            .Range(0, int.MaxValue)
            .Select(state => $"S{state}")
            .Where(name => survey.Tags.Find(name) < 0);
        return new TagSet(
            survey.Tags.Texts().Order(StringComparer.Ordinal).Concat(numbered).Take(states),
            survey.SchemeOf(survey.Tags.Texts())
        );
    }

    /// <summary>The textbook start: random tables over the text's own words, with no stop and no prior.</summary>
    /// <param name="tags">The states.</param>
    /// <param name="survey">The text's words.</param>
    /// <param name="random">The source of the numbers.</param>
    public static Start Random(TagSet tags, Survey survey, Random random)
    {
        var steps = new Matrix(tags.Count + 1, tags.Count + 1);
        var emissions = new Matrix(survey.Words.Count, tags.Count);
        Scatter(steps, _ => 1, random);
        Scatter(emissions, _ => 1, random);
        return Estimate(tags, survey.Schema, survey.Words, steps, emissions, DenseEstimator.Plain, hasStop: false);
    }

    /// <summary>A start from word classes, each of which becomes a state.</summary>
    public static Start Clustered(TagSet tags, Survey survey, Vocabulary entries, Neighbours neighbours, Random random)
    {
        int states = tags.Count;
        var steps = new Matrix(states + 1, states + 1);
        var emissions = new Matrix(entries.Count, states);
        int[] entryOf = new WordFolding().FindAll(entries, survey.Words);
        int[] classOf = Cluster(tags, survey, entries, neighbours, random);
        double[] counts = new double[entries.Count];
        for (int word = 0; word < entryOf.Length; word++)
        {
            counts[entryOf[word]] += survey.Counts[word];
            emissions[entryOf[word], classOf[entryOf[word]]] += survey.Counts[word];
        }

        foreach (var (pair, count) in neighbours.Pairs.Counts)
        {
            steps[classOf[pair.A], classOf[pair.B]] += count;
        }

        // Left to itself, Baum-Welch trades the classes for likelihood, so they go into the prior too. A small text has
        // none worth keeping, and no rare words to fold: there, unknown words are taken to be like its rarer ones.
        int anyWord = entries.Find(WordFolding.AnyWord);
        var anchors = SparseRows.From(
            entries.Count,
            counts.Select(
                (count, entry) =>
                    survey.Words.Count >= Survey.ManyWords
                        ? new Cell(entry, classOf[entry], count)
                        : new Cell(anyWord, classOf[entry], count > 0 ? 0.5 / count : 0)
            )
        );
        Scatter(steps, from => Spread * (1 + Distribution.Sum(steps[from])), random);
        Scatter(emissions, entry => Spread * counts[entry], random);
        steps[states, states] = 0;

        var stepPrior = new Matrix(states + 1, states + 1);
        for (int from = 0; from <= states; from++)
        {
            stepPrior[from][..(from < states ? states + 1 : states)].Fill(StepPrior);
        }

        return Estimate(
            tags,
            survey.Schema,
            entries,
            steps,
            emissions,
            new DenseEstimator(stepPrior, anchors, WordPrior),
            hasStop: true
        );
    }

    /// <summary>
    /// The class of each entry, and last of the boundary. A word with kept tags stays with its commonest.
    /// </summary>
    public static int[] Cluster(TagSet tags, Survey survey, Vocabulary entries, Neighbours neighbours, Random random)
    {
        var scratch = new ArrayBufferWriter<byte>();
        int[] pinned = [.. Enumerable.Repeat(-1, entries.Count)];
        foreach (var (pair, _) in survey.Tagged.Counts.OrderBy(pair => pair.Value))
        {
            if (entries.Find(survey.Words[pair.A]) is >= 0 and int entry)
            {
                pinned[entry] = tags.Find(survey.Tags[pair.B]);
            }
        }

        // A capital at the start of a sentence makes no new word, and would use up classes.
        int[] standsFor = [.. Enumerable.Range(0, entries.Count).Select(LowerIfCommoner), entries.Count];
        var pairs = new Tally();
        pairs.Add(neighbours.Pairs, pair => new Triple(standsFor[pair.A], standsFor[pair.B], 0));
        int[] classOf = ExchangeClustering.Run(new Neighbours(pairs), pinned, tags.Count, random);
        return Array.ConvertAll(standsFor, entry => classOf[entry]);

        int LowerIfCommoner(int entry) =>
            pinned[entry] < 0 && entries.Find(Spelling.Recase(entries[entry], 0, scratch)) is >= 0 and int lower
                ? Math.Min(lower, entry)
                : entry;
    }

    /// <summary>A start from given tables, which keep their zeros. Unless plain, they learn to emit any word.</summary>
    public static Start From(TabularModel model, Survey survey, bool plain)
    {
        if (plain)
        {
            return new Start(model, DenseEstimator.Plain);
        }

        var words = model.Words.Clone();
        if (words.Find(WordFolding.AnyWord) < 0)
        {
            words.AddAll(survey.Words);
            words.Add(WordFolding.AnyWord);
        }

        var emissions = new Matrix(words.Count, model.Tags.Count);
        model.Emitted.All.CopyTo(emissions.All);
        for (int word = model.Words.Count; word < words.Count; word++)
        {
            emissions[word].Fill(Unforeseen / (words.Count - model.Words.Count));
        }

        var stepPrior = model.Steps.Clone();
        Distribution.Scale(stepPrior.All, TablePrior);
        var wordPrior = SparseRows.From(
            words.Count,
            emissions.Cells().Select(cell => cell with { Value = TablePrior * cell.Value })
        );
        return new Start(
            new TabularModel(model.Tags, model.Schema, model.Steps, model.HasStop, words, emissions),
            new DenseEstimator(stepPrior, wordPrior, 0)
        );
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

    private static Start Estimate(
        TagSet tags,
        InputSchema schema,
        Vocabulary words,
        Matrix steps,
        Matrix emissions,
        DenseEstimator estimator,
        bool hasStop
    )
    {
        var blank = new TabularModel(
            tags,
            schema,
            new Matrix(steps.Rows, steps.Columns),
            hasStop,
            words,
            new Matrix(words.Count, tags.Count)
        );
        var counts = new DenseCounts(steps, [.. Enumerable.Range(0, words.Count)], emissions, words.Count);
        return new Start(estimator.Maximise(blank, counts), estimator);
    }
}
