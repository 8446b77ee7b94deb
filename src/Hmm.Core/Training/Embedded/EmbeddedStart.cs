using Hmm.Models.Embedded;
using Hmm.Training.Words;

namespace Hmm.Training.Embedded;

/// <summary>What an HMM over vectors settles before its first round: its endings and its variance.</summary>
internal static class EmbeddedStart
{
    /// <summary>
    /// How many independent dimensions a vector counts as. Its own say much the same thing many times, and would drown
    /// the transitions, so the variance is widened to match.
    /// </summary>
    public const double Worth = 8;

    /// <summary>The share of each shape's and ending's count that is spread over all states.</summary>
    private const double Spread = 0.02;

    /// <summary>The least scatter of a vector about its mean, for a text with no more words than states.</summary>
    private const double MinScatter = 0.01;

    /// <summary>How many of the commonest words are listed for people to read, and give the endings.</summary>
    private const int MaxListed = 30_000;

    /// <returns>Emissions that have yet to be estimated, and the sums to estimate them from.</returns>
    /// <param name="classOf">The state of each of the text's words.</param>
    public static (EmbeddedEmissions Blank, VectorSums Sums) Of(
        VocabularyCounts text,
        WordVectors vectors,
        int[] classOf,
        int states
    )
    {
        int[] observed = [.. Enumerable.Range(0, text.Words.Count).Except([text.MissingWord])];
        int[] listed = [.. observed.OrderByDescending(word => text.Counts[word]).Take(MaxListed)];
        var (common, endings, scratch) = (new Vocabulary(), new Vocabulary(), new ArrayBufferWriter<byte>());
        Array.ForEach(listed, word => common.Add(text.Words[word]));
        foreach (int word in listed.Where(word => text.Counts[word] > 1))
        {
            endings.Add(WordEvidence.EndingOf(text.Words[word], scratch));
        }

        var evidence = new WordEvidence(vectors, endings);
        var sums = Count(evidence, text, observed, classOf, states);
        var blank = new EmbeddedEmissions(
            evidence,
            new Matrix(states, evidence.Dimensions),
            Math.Max(MinScatter, Scatter(sums, evidence.Dimensions)) / Worth,
            new Matrix(evidence.Spellings, states)
        )
        {
            Common = common,
            Counts = Array.ConvertAll(listed, word => (double)text.Counts[word]),
            Shares = new double[states],
        };
        return (blank, sums);
    }

    private static VectorSums Count(
        WordEvidence evidence,
        VocabularyCounts text,
        int[] words,
        int[] classOf,
        int states
    )
    {
        var (observe, sums) = (evidence.CreateObserver(), VectorSums.Empty(evidence, states));
        foreach (int[] run in words.Chunk(EmissionScores.Run))
        {
            var posteriors = new Matrix(run.Length, states);
            foreach (var (row, word) in run.Index())
            {
                posteriors[row, classOf[word]] = text.Counts[word];
            }

            sums.Add(evidence, Array.ConvertAll(run, word => observe(text.Words[word])), posteriors);
        }

        for (int row = 0; row < sums.Spellings.Rows; row++)
        {
            double share = Spread * Distribution.Sum(sums.Spellings[row]) / states;
            foreach (ref double count in sums.Spellings[row])
            {
                count += share;
            }
        }

        return sums;
    }

    /// <summary>The mean squared distance of a token's vector from its state's mean.</summary>
    private static double Scatter(VectorSums sums, int dimensions)
    {
        var terms = sums.Terms;
        double ofMeans = terms
            .Cells()
            .Where(cell => cell.Row < dimensions)
            .Sum(cell => cell.Value * cell.Value / terms[dimensions + 1, cell.Column]);
        return (Distribution.Sum(terms[dimensions]) - ofMeans) / Math.Max(1, Distribution.Sum(terms[dimensions + 1]));
    }
}
