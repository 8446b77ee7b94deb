using System.Numerics.Tensors;
using Hmm.Models.Markov;

namespace Hmm.Models.Embedded;

/// <summary>Each state emits a word's vector from a spherical Gaussian, times its shape, times its ending.</summary>
/// <remarks>
/// All states have the same variance, so the Gaussian's constant is left out, and no score is above 0. A word with no
/// vector is scored by its spelling alone.
/// </remarks>
/// <param name="Means">[state, dimension].</param>
/// <param name="Variance">That of each dimension.</param>
/// <param name="Spellings">[shape or ending, state]: its probability.</param>
internal sealed record EmbeddedEmissions(WordEvidence Evidence, Matrix Means, double Variance, Matrix Spellings)
    : Emissions
{
    /// <summary>A word is listed under the states that have at least this share of it.</summary>
    private const double MinShare = 0.01;

    /// <summary>The commonest words of the text, for people to read and for sampling. They change no score.</summary>
    public required Vocabulary Common { get; init; }

    /// <summary>How often each of those came.</summary>
    public required double[] Counts { get; init; }

    /// <summary>[state]: its share of the tokens.</summary>
    public required double[] Shares { get; init; }

    public override Vocabulary Words => Common;

    public int States => Means.Rows;

    public override Scorer CreateScorer()
    {
        var (scores, observe) = (new EmissionScores(this), Evidence.CreateObserver());
        return new WordRowScorer(word => scores.Of(observe(word)));
    }

    public override long FreeParameters(int states) => states * (Evidence.Dimensions + Evidence.Spellings - 2L);

    public override IEnumerable<(int Word, double Probability)> Of(int tag) =>
        Listed().Cells().Where(cell => cell.Column == tag).Select(cell => (cell.Row, cell.Value));

    public override IEnumerable<EmissionRow> Rows(TagSet tags) =>
        from cell in Listed().Cells()
        select new EmissionRow(tags.Names[cell.Column], Common.Text(cell.Row), null, cell.Value);

    /// <summary>[word, state]: P(word | state) among the common words, each shared by how well it fits each.</summary>
    private SparseRows Listed()
    {
        var (scores, words) = (new EmissionScores(this), Evidence.Observe(Common));
        var (rows, row) = (new SparseRows.Builder(), new Matrix(1, States));
        for (int word = 0; word < words.Length; word++)
        {
            scores.Of(words[word]).CopyTo(row[0]);
            Exponentials.Relative(row.Padded(0), States);
            TensorPrimitives.Multiply(row[0], Shares, row[0]);
            Distribution.Normalise(row[0]);
            Distribution.Scale(row[0], Counts[word]);
            rows.AddRow(row[0], least: MinShare * Counts[word]);
        }

        var counts = rows.Build();
        double[] totals = counts.ColumnSums(States);
        return counts.With(cell => cell.Value / totals[cell.Column]);
    }
}
