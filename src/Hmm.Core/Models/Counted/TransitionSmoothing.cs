namespace Hmm.Models.Counted;

/// <summary>Estimates a <see cref="TransitionTable"/> from counted steps.</summary>
internal static class TransitionSmoothing
{
    public static TransitionTable Estimate(Event[] steps, int tags, bool secondOrder, Smoothing smoothing)
    {
        var bigrams = SparseRows.From(tags + 1, steps.Select(step => new Cell(step.Previous, step.Tag, step.Count)));
        Event[] longer = secondOrder ? steps : [];
        var pairs = SparseRows.From(tags + 1, longer.Select(step => new Cell(step.Previous, step.With, step.Count)));
        var trigrams = SparseRows.From(
            pairs.AllValues.Length,
            longer.Select(step => new Cell(pairs.Find(step.Previous, step.With), step.Tag, step.Count))
        );
        int[] previousOf = [.. pairs.Cells().Select(pair => pair.Row)];
        double[] unigrams = bigrams.ColumnSums(tags + 1);

        var (bigramWeight, trigramWeight) = smoothing switch
        {
            { AddK: { } k } => (AddK(bigrams, k, tag => tag), AddK(trigrams, k, pair => previousOf[pair])),
            { Weights: { } w } => (_ => w[0] + w[1] > 0 ? w[1] / (w[0] + w[1]) : 1, _ => w[^1]),
            _ => Interpolate(unigrams, bigrams, trigrams, previousOf),
        };

        double[] lowest = smoothing.AddK is null ? unigrams : [.. Enumerable.Repeat(1.0, tags + 1)];
        Distribution.Normalise(lowest = [.. lowest]);
        return new TransitionTable(
            lowest,
            Level.Weighted(bigrams, bigramWeight),
            pairs,
            secondOrder ? Level.Weighted(trigrams, trigramWeight) : null,
            SkipsBigrams: smoothing.AddK > 0
        );

        // (count + k) / (total + k · outcomes) is an interpolation with the uniform distribution.
        Func<int, double> AddK(SparseRows counts, double k, Func<int, int> previous) =>
            context =>
                counts.Sum(context) / (counts.Sum(context) + (k * (previous(context) == tags ? tags : tags + 1)));
    }

    private static (Func<int, double> Bigram, Func<int, double> Trigram) Interpolate(
        double[] unigrams,
        SparseRows bigrams,
        SparseRows trigrams,
        int[] previousOf
    )
    {
        double total = Distribution.Sum(unigrams);
        var second = new DeletedInterpolation(bigrams, (_, tag) => Math.Max(0.5, unigrams[tag] - 1) / total);
        var third = new DeletedInterpolation(trigrams, (context, tag) => second.HeldOut(previousOf[context], tag));
        return (second.Weight, third.Weight);
    }
}
