using System.Numerics.Tensors;
using Hmm.Training.Words;

namespace Hmm.Training.Counted;

/// <summary>
/// Shares each word among its tags by how like its neighbours are to those of each tag's other words.
/// </summary>
/// <remarks>
/// It is EM for a mixture in which a word is never its own evidence. Plain Baum-Welch lets a frequent word take over a
/// rare tag that the dictionary happens to allow it, since a state of its own fits it best; here that gains nothing.
/// </remarks>
internal sealed class SimilarContexts
{
    private const int Iterations = 15;

    /// <summary>How many neighbours' worth of the text's overall mix each tag starts with.</summary>
    private const double Inertia = 1000;

    private readonly SparseRows first;
    private readonly SparseRows contexts; // [word, context]: the classes on the left, then those on the right
    private readonly double[] background; // [context]
    private readonly Matrix byTag; // [context, tag]
    private readonly double[] tagTotals;
    private readonly double[][] parts; // [word][its context, its tag]: the word's own part of byTag
    private readonly double[] shares; // as the cells of first

    /// <param name="first">[word, tag]: the shares to start from.</param>
    /// <param name="bigrams">The word bigrams.</param>
    /// <param name="classOf">
    /// What each word of the text, and last the boundary, counts as when it is a neighbour.
    /// </param>
    public SimilarContexts(SparseRows first, int tags, BigramCounts bigrams, int[] classOf)
    {
        int words = classOf.Length - 1;
        int classes = classOf.Max() + 1;
        var left = bigrams.Pairs.Counts.Select(pair => new Cell(pair.Key.B, classOf[pair.Key.A], pair.Value));
        var right = bigrams.Pairs.Counts.Select(p => new Cell(p.Key.A, classes + classOf[p.Key.B], p.Value));
        this.first = first;
        var cells = left.Concat(right).Where(cell => cell.Row < words).OrderBy(cell => cell.Column);
        contexts = SparseRows.From(words, cells);
        background = contexts.ColumnSums(2 * classes);
        Distribution.Normalise(background);
        (byTag, tagTotals, shares) = (new Matrix(2 * classes, tags), new double[tags], first.AllValues.ToArray());
        parts =
        [
            .. Enumerable
                .Range(0, words)
                .Select(word => new double[contexts.Columns(word).Length * first.Columns(word).Length]),
        ];
    }

    public SparseRows Refine()
    {
        for (int iteration = 0; iteration <= Iterations; iteration++)
        {
            for (int word = 0; word < parts.Length; word++)
            {
                Count(word, -1);
                Share(word, informed: iteration > 0);
                Count(word, 1);
            }
        }

        return first.With(shares);
    }

    private void Share(int word, bool informed)
    {
        var tags = first.Columns(word);
        var own = shares.AsSpan(first.Start(word), tags.Length);

        // The first shares count as one more neighbour.
        double[] sums = first.Values(word).ToArray();
        for (int i = 0; i < contexts.Columns(word).Length; i++)
        {
            int context = contexts.Columns(word)[i];
            var part = parts[word].AsSpan(i * tags.Length, tags.Length);
            for (int k = 0; k < tags.Length; k++)
            {
                double fit =
                    (Math.Max(0, byTag[context, tags[k]]) + (Inertia * background[context]))
                    / (Math.Max(0, tagTotals[tags[k]]) + Inertia);
                part[k] = own[k] * (informed ? fit : 1);
            }

            Distribution.Scale(part, contexts.Values(word)[i] / Distribution.Sum(part));
            TensorPrimitives.Add<double>(sums, part, sums);
        }

        Distribution.Normalise(sums);
        sums.CopyTo(own);
    }

    private void Count(int word, int sign)
    {
        var tags = first.Columns(word);
        for (int cell = 0; cell < parts[word].Length; cell++)
        {
            var (i, k) = Math.DivRem(cell, tags.Length);
            byTag[contexts.Columns(word)[i], tags[k]] += sign * parts[word][cell];
            tagTotals[tags[k]] += sign * parts[word][cell];
        }
    }
}
