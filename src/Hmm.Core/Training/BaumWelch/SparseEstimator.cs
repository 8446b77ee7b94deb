using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Numerics;
using Hmm.Storage;
using Hmm.Text;

namespace Hmm.Training.BaumWelch;

/// <summary>The strength of a prior on steps, and on words. With both 0, the estimate is maximum likelihood.</summary>
internal readonly record struct Trust(double Steps, double Words);

/// <summary>The M-step of a <see cref="CountedModel"/>, in which the model that it started from is the prior.</summary>
/// <remarks>
/// Each distribution becomes (expected counts + n · start) / (their sum), where n is how often the start saw that
/// context, times <paramref name="trust"/>. Words share their class's probability in this way, while the class keeps
/// what the start gave it, so that a <see cref="ContextTable"/> stays true.
/// </remarks>
/// <param name="start">The model at round 0.</param>
/// <param name="trust">How many expected tokens each of its counted ones is worth.</param>
internal sealed class SparseEstimator(CountedModel start, Trust trust) : Estimator
{
    private readonly int[] classOf = ClassesOf(start, start.Words);

    private int Tags => start.Tags.Count;

    public static SparseEstimator Read(Unpacker unpacker) =>
        new((CountedModel)ModelFile.Unpack(unpacker), unpacker.Value<Trust>());

    /// <summary>Each word's class. In a model with no <see cref="ContextTable"/>, all words are in one.</summary>
    public static int[] ClassesOf(CountedModel model, Vocabulary words) =>
        model.Context?.ClassesOf(words) ?? new int[words.Count];

    /// <summary>Adds up the rows of [word, tag] into [class, tag].</summary>
    public static SparseRows ByClass(SparseRows words, int[] classOf) =>
        SparseRows.From(classOf.Max() + 1, words.Cells().Select(cell => cell with { Row = classOf[cell.Row] }));

    public override void Pack(Packer packer)
    {
        packer.Flag(false);
        ModelFile.Pack(packer, start);
        packer.Value(trust);
    }

    public override HiddenMarkovModel Maximise(HiddenMarkovModel model, ExpectedCounts counts) =>
        new CountedModel(
            start.Tags,
            start.Schema,
            Steps((SparseCounts)counts),
            Words((SparseCounts)counts),
            start.Context
        );

    /// <summary>Σ n · start · log(model / start): the Dirichlet density, taken as 0 at the start.</summary>
    public override double LogPrior(HiddenMarkovModel model)
    {
        if (trust == default)
        {
            return 0;
        }

        var now = (CountedModel)model;
        double total = start
            .Lexicon.Listed.Cells()
            .Sum(cell => Term(PseudoCount(cell), now.Lexicon.Listed[cell.Row, cell.Column], cell.Value));
        foreach (var (before, previous) in Contexts(now.Steps))
        {
            double strength = Strength(before, previous);
            total += start
                .After(before, previous)
                .Zip(now.After(before, previous), (old, p) => Term(strength * old, p, old))
                .Sum();
        }

        return total;

        static double Term(double count, double now, double old) =>
            count > 0 && now > 0 ? count * Math.Log(now / old) : 0;
    }

    private static IEnumerable<(int Before, int Previous)> Contexts(TransitionTable table) =>
        table.Trigrams is null
            ? Enumerable.Range(0, table.Tags + 1).Select(previous => (0, previous))
            : table.Pairs.Cells().Select(pair => (pair.Column, pair.Row));

    private double PseudoCount(Cell cell) => trust.Words * cell.Value / start.Lexicon.Once[cell.Column];

    /// <summary>The start's highest order, and a context's row in it, or -1.</summary>
    private (Level Level, int Row) Top(int before, int previous) =>
        start.Steps.Trigrams is { } trigrams
            ? (trigrams, start.Steps.Pairs.Find(previous, before))
            : (start.Steps.Bigrams, previous);

    private double Strength(int before, int previous) =>
        trust.Steps * (1 + (Top(before, previous) is (var level, >= 0 and var row) ? level.Counts.Sum(row) : 0));

    private TransitionTable Steps(SparseCounts expected)
    {
        var rows = expected.Steps.ToDictionary(row => (row.Before, row.Previous), row => row.Counts);
        var contexts = Contexts(start.Steps).Union(rows.Keys).OrderBy(c => (c.Previous, c.Before)).ToList();
        var (counts, mass) = (new SparseRows.Builder(), new List<double>());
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

            counts.AddRow(seen);
            mass.AddRange(own.Where((_, tag) => seen[tag] > 0).Select(value => value / total));
            backoff[index] = strength / total * (row >= 0 ? level.Backoff[row] : 1);
        }

        var table = counts.Build();
        var top = new Level(table, table.With([.. mass]), backoff);
        return start.Steps.Trigrams is null
            ? start.Steps with
            {
                Bigrams = top,
            }
            : start.Steps with
            {
                Trigrams = top,
                Pairs = SparseRows.From(Tags + 1, contexts.Select(c => new Cell(c.Previous, c.Before, 1))),
            };
    }

    private Lexicon Words(SparseCounts expected)
    {
        var lexicon = start.Lexicon;
        var seen = SparseRows.From(lexicon.Words.Count, expected.Emissions.Where(cell => cell.Row >= 0));
        var weights = lexicon.Listed.With(cell => seen[cell.Row, cell.Column] + PseudoCount(cell));
        var (shares, totals) = (ByClass(lexicon.Listed, classOf), ByClass(weights, classOf));
        var listed = weights.With(cell =>
            totals[classOf[cell.Row], cell.Column] is > 0 and double total
                ? shares[classOf[cell.Row], cell.Column] * cell.Value / total
                : lexicon.Listed[cell.Row, cell.Column]
        );
        var counts = lexicon
            .Counts.Cells()
            .Concat(seen.Cells().Where(cell => cell.Value >= ParameterTables.LeastExpectedCount));
        return lexicon with { Listed = listed, Counts = SparseRows.From(lexicon.Words.Count, counts) };
    }
}
