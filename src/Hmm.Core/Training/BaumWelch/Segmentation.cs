using Hmm.Training.Clustering;

namespace Hmm.Training.BaumWelch;

/// <summary>A first guess at every token's state, from which a first model is counted.</summary>
internal static class Segmentation
{
    /// <summary>Adds what describes a token to a point.</summary>
    public delegate void Describe(int token, Span<double> point);

    /// <summary>Clusters stretches of tokens by their averages. Wide ones show lasting states through noise.</summary>
    /// <param name="width">The tokens in a stretch.</param>
    /// <param name="states">How many there are, and each token's if that is given, or -1.</param>
    public static int[] ByKMeans(
        Shard sample,
        int width,
        (int Dimensions, Describe Add) tokens,
        (int Count, int[] Held) states,
        Random random,
        CancellationToken cancellation
    )
    {
        var windows = sample.AllSentences.SelectMany(sentence => SentenceWindow.Cut(sentence, width));
        Slice[] stretches = [.. windows.Select(window => window.Tokens)];
        var points = new Matrix(stretches.Length, tokens.Dimensions);
        foreach (var (point, stretch) in stretches.Index())
        {
            for (int token = stretch.Start; token < stretch.End; token++)
            {
                tokens.Add(token, points[point]);
            }

            Distribution.Scale(points[point], 1.0 / stretch.Length);
        }

        int[] pinned = Array.ConvertAll(stretches, stretch => states.Held[stretch.Start]);
        int[] clusters = KMeans.Run(points, states.Count, pinned, random, cancellation);
        var labels = stretches.SelectMany((stretch, point) => Enumerable.Repeat(clusters[point], stretch.Length));
        return [.. labels.Zip(states.Held, (label, held) => held >= 0 ? held : label)];
    }

    /// <summary>Counts the steps of a shard whose states are known, as [from, to] with the boundary last.</summary>
    /// <param name="extra">What every step but the stop starts with.</param>
    public static Matrix Steps(Shard shard, int[] labels, int states, double extra)
    {
        var steps = MatrixEstimator.Flat(states, extra);
        foreach (var sentence in shard.AllSentences)
        {
            int previous = states;
            foreach (int label in labels.AsSpan(sentence.Start, sentence.Length))
            {
                steps[previous, previous = label]++;
            }

            steps[previous, states]++;
        }

        return steps;
    }
}
