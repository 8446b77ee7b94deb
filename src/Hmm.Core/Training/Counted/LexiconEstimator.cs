using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Models.Markov;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Counted;

/// <summary>The M-step of <see cref="WordEmissions"/>, in which the model that it started from is the prior.</summary>
/// <remarks>
/// Words share their class's probability by their expected counts plus <paramref name="trust"/> times the start's,
/// while the class keeps what the start gave it, so that a <see cref="ContextTable"/> stays true.
/// </remarks>
internal sealed class LexiconEstimator(CountedModel start, double trust) : IEstimator<Emissions>
{
    private readonly int[] classOf = ClassesOf(start, start.Words);

    /// <summary>Each word's class. In a model with no <see cref="ContextTable"/>, all words are in one.</summary>
    public static int[] ClassesOf(CountedModel model, Vocabulary words) =>
        model.Context?.ClassesOf(words) ?? new int[words.Count];

    /// <summary>Adds up the rows of [word, tag] into [class, tag].</summary>
    public static SparseRows ByClass(SparseRows words, int[] classOf) =>
        SparseRows.From(classOf.Max() + 1, words.Cells().Select(cell => cell with { Row = classOf[cell.Row] }));

    public void Pack(Packer packer) => packer.Value(trust);

    public double LogPrior(Emissions parameters) =>
        (trust > 0 ? start.Lexicon.Listed.Cells() : []).Sum(cell =>
            ChainEstimator.Term(
                PseudoCount(cell),
                ((WordEmissions)parameters).Lexicon.Listed[cell.Row, cell.Column],
                cell.Value
            )
        );

    public Emissions Maximise(Emissions old, ExpectedCounts counts)
    {
        var (lexicon, expected) = (start.Lexicon, (CountedExpectedCounts)counts);
        var seen = SparseRows.From(lexicon.Words.Count, expected.Emissions.Where(cell => cell.Row >= 0));
        var weights = lexicon.Listed.With(cell => seen[cell.Row, cell.Column] + PseudoCount(cell));
        var (shares, totals) = (ByClass(lexicon.Listed, classOf), ByClass(weights, classOf));
        var listed = weights.With(cell =>
            totals[classOf[cell.Row], cell.Column] is > 0 and double total
                ? shares[classOf[cell.Row], cell.Column] * cell.Value / total
                : lexicon.Listed[cell.Row, cell.Column]
        );
        var all = lexicon
            .Counts.Cells()
            .Concat(seen.Cells().Where(cell => cell.Value >= ParameterTables.MinExpectedCount));
        lexicon = lexicon with { Listed = listed, Counts = SparseRows.From(lexicon.Words.Count, all) };
        return new WordEmissions(lexicon, start.Context);
    }

    private double PseudoCount(Cell cell) => trust * cell.Value / start.Lexicon.Once[cell.Column];
}
