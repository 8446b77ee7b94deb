using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Models.Markov;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Counted;

/// <summary>The M-step of a <see cref="TransitionTable"/>, whose prior is the model that it started from.</summary>
/// <remarks>
/// Each distribution becomes (expected counts + n · start) / (their sum), where n is how often the start saw that
/// context, times <paramref name="trust"/>. With no trust, the estimate is maximum likelihood.
/// </remarks>
internal sealed class ChainEstimator(CountedModel start, double trust) : IEstimator<MarkovChain>
{
    private int Tags => start.Tags.Count;

    /// <summary>One term of Σ n · start · log(model / start), the log of the Dirichlet density.</summary>
    public static double Term(double count, double now, double old) =>
        count > 0 && now > 0 ? count * Math.Log(now / old) : 0;

    public void Pack(Packer packer)
    {
        packer.Flag(false);
        ModelFile.Pack(packer, start);
        packer.Value(trust);
    }

    public double LogPrior(MarkovChain parameters) =>
        (
            from context in trust > 0 ? Contexts((TransitionTable)parameters) : []
            let strength = Strength(context.Before, context.Previous)
            let old = start.Chain.After(context.Before, context.Previous)
            from pair in old.Zip(parameters.After(context.Before, context.Previous))
            select Term(strength * pair.First, pair.Second, pair.First)
        ).Sum();

    public MarkovChain Maximise(MarkovChain old, ExpectedCounts counts)
    {
        var expected = ((CountedExpectedCounts)counts).Transitions;
        var rows = expected.ToDictionary(row => (row.Before, row.Previous), row => row.Counts);
        var contexts = Contexts(start.Chain).Union(rows.Keys).OrderBy(c => (c.Previous, c.Before)).ToList();
        var (totals, mass) = (new SparseRows.Builder(), new List<double>());
        double[] backoff = new double[contexts.Count];
        foreach (var (index, (before, previous)) in contexts.Index())
        {
            // A context that no path met stays as it was.
            double[] seen = [.. rows.GetValueOrDefault((before, previous)) ?? new double[Tags + 1]];
            double[] own = [.. seen];
            double strength = Distribution.Sum(seen) > 0 ? Strength(before, previous) : 1;
            double total = Distribution.Sum(seen) + strength;
            var (level, row) = Top(before, previous);
            if (row >= 0)
            {
                level.Counts.AddTo(row, 1, seen);
                level.Mass.AddTo(row, strength, own);
            }

            totals.AddRow(seen);
            mass.AddRange(own.Where((_, tag) => seen[tag] > 0).Select(value => value / total));
            backoff[index] = strength / total * (row >= 0 ? level.Backoff[row] : 1);
        }

        var table = totals.Build();
        var top = new Level(table, table.With([.. mass]), backoff);
        var pairs = contexts.Select(context => new Cell(context.Previous, context.Before, 1));
        return start.Chain.Trigrams is null
            ? start.Chain with { Bigrams = top }
            : start.Chain with { Trigrams = top, Pairs = SparseRows.From(Tags + 1, pairs) };
    }

    private static IEnumerable<(int Before, int Previous)> Contexts(TransitionTable table) =>
        table.Trigrams is null
            ? Enumerable.Range(0, table.Tags + 1).Select(previous => (0, previous))
            : table.Pairs.Cells().Select(pair => (pair.Column, pair.Row));

    /// <summary>The start's highest order, and a context's row in it, or -1.</summary>
    private (Level Level, int Row) Top(int before, int previous) =>
        start.Chain.Trigrams is { } trigrams
            ? (trigrams, start.Chain.Pairs.Find(previous, before))
            : (start.Chain.Bigrams, previous);

    private double Strength(int before, int previous) =>
        trust * (1 + (Top(before, previous) is (var level, >= 0 and var row) ? level.Counts.Sum(row) : 0));
}
