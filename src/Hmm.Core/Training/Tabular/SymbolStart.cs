using Hmm.Models.Markov;
using Hmm.Models.Tabular;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Tabular;

/// <summary>First models over a small alphabet, in which every state emits every symbol.</summary>
/// <remarks>
/// Such states differ only in how often, which shows over a stretch and in no single token. How long a stretch is not
/// known, so there is a start for each of several.
/// </remarks>
/// <param name="entries">The model's symbols.</param>
internal sealed class SymbolStart(Shard sample, TagSet tags, Vocabulary entries, Estimator estimator)
{
    public const double SampleTokens = 100_000;

    /// <summary>Sequences that are shorter than this on average have no room for a state to last.</summary>
    public const int MinLength = 10;

    /// <summary>The share of each symbol's count that is spread over all states, so that none lacks it.</summary>
    private const double Spread = 0.1;

    /// <summary>The tokens in a stretch, for each start in turn. 0 makes a state of each class of symbols.</summary>
    private static readonly int[] Widths = [32, 0, 12, 96, 256, 5, 20, 48, 1, 160, 8, 64];

    private readonly int[] symbols = Symbols(sample, entries);

    /// <param name="classes">Finds a state for each symbol, by the symbols around it.</param>
    public IEnumerable<HiddenMarkovModel> Candidates(Func<int[]> classes, Random random, CancellationToken cancellation)
    {
        int[] kept = tags.Vocabulary.FindAll(sample.Tags.Values);
        int[] held = Array.ConvertAll(sample.Tags.Ids, tag => tag < 0 ? tag : kept[tag]);
        var (tokens, states) = ((entries.Count, (Segmentation.Describe)Describe), (tags.Count, held));
        foreach (int width in Widths.Take(Math.Max(2, Trials.Affordable(sample, tags.Count, perState: 10))))
        {
            int[] classOf = width == 0 ? classes() : [];
            yield return Count(
                width == 0
                    ? Array.ConvertAll(symbols, symbol => classOf[Math.Max(0, symbol)])
                    : Segmentation.ByKMeans(sample, width, tokens, states, random, cancellation),
                random
            );
        }
    }

    /// <summary>Each token's symbol, or -1 where it is missing.</summary>
    private static int[] Symbols(Shard sample, Vocabulary entries)
    {
        int[] found = entries.FindAll(sample.Words.Values);
        return Array.ConvertAll(sample.Words.Ids, word => found[word]);
    }

    private void Describe(int token, Span<double> point)
    {
        if (symbols[token] >= 0)
        {
            point[symbols[token]]++;
        }
    }

    private HiddenMarkovModel Count(int[] labels, Random random)
    {
        int states = tags.Count;
        var emitted = new Matrix(entries.Count, states);
        foreach (var (symbol, label) in symbols.Zip(labels).Where(token => token.First >= 0))
        {
            emitted[symbol, label]++;
        }

        for (int symbol = 0; symbol < entries.Count; symbol++)
        {
            double share = Spread * Distribution.Sum(emitted[symbol]) / states;
            foreach (ref double count in emitted[symbol])
            {
                count += share * (0.5 + random.NextDouble());
            }
        }

        var steps = Segmentation.Steps(sample, labels, states, extra: 1 + (0.002 * labels.Length / states / states));
        var chain = new TransitionMatrix(new Matrix(states + 1, states + 1), Stops: false);
        var blank = new TabularModel(tags, sample.Schema, chain, new(entries, new Matrix(entries.Count, states)));
        var counts = new CategoricalCounts([.. Enumerable.Range(0, entries.Count)], emitted, entries.Count);
        return estimator.Maximise(blank, new DenseExpectedCounts(steps, counts));
    }
}
