namespace Hmm.Training.Words;

/// <summary>
/// Puts each word into one class, so that a class bigram model finds the text likely (Brown's objective).
/// </summary>
/// <remarks>
/// With f(x) = x log x, that objective is Σ f(N[c, d]) - 2 Σ f(N[c]). Each word in turn is taken out and put where it
/// adds most (Kneser and Ney). The sentence boundary is a word with a class of its own.
/// </remarks>
internal sealed class ExchangeClustering
{
    private const int MaxPasses = 20;
    private const int Tabulated = 1 << 16;

    private readonly double[] xLogX = [.. Enumerable.Range(0, Tabulated).Select(x => x == 0 ? 0 : x * Math.Log(x))];
    private readonly SparseRows right;
    private readonly SparseRows left;
    private readonly int classes;
    private readonly int[] classOf;
    private readonly int[][] into; // [d][c]: N[c, d]
    private readonly int[][] outOf; // [c][d]: N[c, d]
    private readonly int[] sizes;
    private readonly double[] gains;
    private readonly Side after;
    private readonly Side before;

    private ExchangeClustering(BigramCounts bigrams, int[] start, int classes)
    {
        this.classes = classes;
        right = bigrams.Right(start.Length);
        left = bigrams.Left(start.Length);
        classOf = [.. start, classes];
        into = [.. Enumerable.Range(0, classes + 1).Select(_ => new int[classes + 1])];
        outOf = [.. into.Select(row => row.ToArray())];
        sizes = new int[classes + 1];
        gains = new double[classes];
        (after, before) = (new Side(classes), new Side(classes));
        foreach (var pair in right.Cells())
        {
            Count(classOf[pair.Row], classOf[pair.Column], (int)pair.Value);
            sizes[classOf[pair.Row]] += (int)pair.Value;
        }
    }

    /// <param name="bigrams">The word bigrams.</param>
    /// <param name="pinned">For each word, the class that it must stay in, or -1.</param>
    /// <param name="classes">How many classes to make.</param>
    /// <param name="random">Decides the classes to start from.</param>
    /// <param name="cancellation">Stops it between two words.</param>
    /// <returns>The class of each word, and last of the boundary.</returns>
    public static int[] Run(
        BigramCounts bigrams,
        int[] pinned,
        int classes,
        Random random,
        CancellationToken cancellation
    )
    {
        int[] start = Array.ConvertAll(pinned, c => c >= 0 ? c : random.Next(classes));
        var clustering = new ExchangeClustering(bigrams, start, classes);
        int[] free = [.. Enumerable.Range(0, pinned.Length).Where(word => pinned[word] < 0)];
        for (int pass = 0, moved = int.MaxValue; pass < MaxPasses && moved > free.Length / 200; pass++)
        {
            moved = free.Count(word =>
            {
                cancellation.ThrowIfCancellationRequested();
                return clustering.Move(word);
            });
        }

        return clustering.classOf;
    }

    /// <returns>Whether the word changed class.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Move(int word)
    {
        int size = (int)right.Sum(word);
        int loops = (int)right[word, word];
        after.Gather(right, word, classOf);
        before.Gather(left, word, classOf);
        int old = classOf[word];
        Place(old, size, loops, -1);

        for (int c = 0; c < classes; c++)
        {
            // Steps within the class come from both sides at once, which the two sums below count apart.
            int own = outOf[c][c];
            gains[c] =
                F(own + after.Counts[c] + before.Counts[c] + loops)
                - F(own + after.Counts[c])
                - F(own + before.Counts[c])
                + F(own)
                - (2 * (F(sizes[c] + size) - F(sizes[c])));
        }

        AddGains(after, into);
        AddGains(before, outOf);
        int best = Distribution.Mode(gains);
        classOf[word] = gains[best] > gains[old] + 1e-6 ? best : old;
        Place(classOf[word], size, loops, 1);
        return classOf[word] != old;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGains(Side side, int[][] table)
    {
        foreach (int other in side.Classes)
        {
            var (row, count) = (table[other], side.Counts[other]);
            for (int c = 0; c < gains.Length; c++)
            {
                gains[c] += F(row[c] + count) - F(row[c]);
            }
        }
    }

    private void Place(int c, int size, int loops, int sign)
    {
        sizes[c] += sign * size;
        Count(c, c, sign * loops);
        after.Classes.ForEach(next => Count(c, next, sign * after.Counts[next]));
        before.Classes.ForEach(previous => Count(previous, c, sign * before.Counts[previous]));
    }

    private void Count(int from, int to, int count)
    {
        outOf[from][to] += count;
        into[to][from] += count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double F(int x) => x < Tabulated ? xLogX[x] : x * Math.Log(x);

    /// <summary>The classes of a word's neighbours on one side, the word itself left out.</summary>
    private sealed class Side(int classes)
    {
        public int[] Counts { get; } = new int[classes + 1];

        public List<int> Classes { get; } = [];

        public void Gather(SparseRows bigrams, int word, int[] classOf)
        {
            Classes.ForEach(c => Counts[c] = 0);
            Classes.Clear();
            var words = bigrams.Columns(word);
            for (int i = 0; i < words.Length; i++)
            {
                int c = classOf[words[i]];
                if (words[i] != word && Counts[c] == 0)
                {
                    Classes.Add(c);
                }

                Counts[c] += words[i] != word ? (int)bigrams.Values(word)[i] : 0;
            }
        }
    }
}
