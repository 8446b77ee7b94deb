using Hmm.Models.Markov;

namespace Hmm.Models.Tabular;

/// <summary>A probability for every symbol in every state.</summary>
/// <param name="Symbols">The words, and any classes of <see cref="WordFolding"/>.</param>
/// <param name="Probabilities">[word, state]: P(word | state).</param>
internal sealed record CategoricalEmissions(Vocabulary Symbols, Matrix Probabilities) : Emissions
{
    public override Vocabulary Words => Symbols;

    /// <summary>[word, state]: the counts that Baum-Welch expected, but for the smallest.</summary>
    public SparseRows? Counts { get; init; }

    public override Scorer CreateScorer()
    {
        var folding = new WordFolding();
        return new WordRowScorer(word => Logs(folding.Find(Words, word)));
    }

    public override IEnumerable<(int Word, double Probability)> Of(int tag) =>
        Enumerable.Range(0, Words.Count).Select(word => (word, Probabilities[word, tag])).Where(e => e.Item2 > 0);

    public override IEnumerable<EmissionRow> Rows(TagSet tags) =>
        from cell in Counts?.Cells() ?? Probabilities.Cells()
        let word = ClassEntry.Show(Words[cell.Row])
        let probability = Probabilities[cell.Row, cell.Column]
        select new EmissionRow(tags.Names[cell.Column], word, Counts is null ? null : cell.Value, probability);

    private double[] Logs(int word) =>
        Distribution.ToLogs(word >= 0 ? [.. Probabilities[word]] : new double[Probabilities.Columns]);
}
