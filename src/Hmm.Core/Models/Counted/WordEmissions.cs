using Hmm.Models.Markov;

namespace Hmm.Models.Counted;

/// <summary>Emissions of any word, seen or not, each from a few tags.</summary>
/// <param name="Lexicon">P(word | tag).</param>
/// <param name="Context">How the tag before changes that; null where it does not.</param>
internal sealed record WordEmissions(Lexicon Lexicon, ContextTable? Context) : Emissions
{
    public override Vocabulary Words => Lexicon.Words;
    public override bool SeesPreviousTag => Context is not null;

    public override Scorer CreateScorer() => new CountedScorer(Lexicon, Context, prunesWords: true);

    public override IEnumerable<EmissionRow> Rows(TagSet tags) =>
        from cell in Lexicon.Listed.Cells()
        let count = Lexicon.Counts[cell.Row, cell.Column]
        select new EmissionRow(tags.Names[cell.Column], ClassEntry.Show(Words[cell.Row]), count, cell.Value);

    public override IEnumerable<(int Word, double Probability)> Of(int tag) =>
        from word in Enumerable.Range(0, Words.Count)
        let listed = Lexicon.Listed[word, tag]
        where listed > 0 || (Lexicon.ListsEveryTag && !Lexicon.Listed.Columns(word).IsEmpty)
        select (word, listed > 0 ? listed : Lexicon.Unlisted[tag]);

    public override double ContextRatio(int word, int previous, int tag) =>
        Context?.Ratio(Context.ClassOf(word, Words[word], Lexicon.Vectors?.CreateFinder()), previous, tag) ?? 1;
}
