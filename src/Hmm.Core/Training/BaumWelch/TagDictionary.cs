using Hmm.Models;
using Hmm.Numerics;
using Hmm.Text;

namespace Hmm.Training.BaumWelch;

/// <summary>The tags that words may take, and a first estimate of how often they take each.</summary>
internal sealed class TagDictionary
{
    private readonly SparseRows listed;
    private readonly Survey survey;

    public TagDictionary(IReadOnlyDictionary<string, IReadOnlyList<string>> entries, Survey survey)
    {
        if (entries.Count == 0 || entries.Values.Any(tags => tags is not { Count: > 0 } || tags.Any(string.IsNullOrEmpty)))
        {
            throw new HmmException("The dictionary is empty, or has a word with no tag. Give each word its tags.");
        }

        this.survey = survey;
        var names = Vocabulary.Of(entries.Values.SelectMany(tags => tags).Select(Spelling.Compose).Concat(survey.Tags.Texts()));
        TagSet.RequireFew(names, "the dictionary's");
        Tags = TagSet.Observed(names.Texts(), []);
        Words = survey.Words.Clone();
        List<Cell> cells =
        [
            .. from entry in entries.OrderBy(entry => entry.Key, StringComparer.Ordinal)
            from tag in entry.Value
            select new Cell(Words.Add(Spelling.Compose(entry.Key)), Tags.Find(tag), 1),
            .. survey.Tagged.Counts.Keys.Select(pair => new Cell(pair.A, Tags.Find(survey.Tags[pair.B]), 1)),
        ];
        listed = SparseRows.From(Words.Count, cells).With(_ => 1);
    }

    public TagSet Tags { get; }

    /// <summary>The words of the text, then the dictionary's others.</summary>
    public Vocabulary Words { get; }

    public SparseRows Allowed(bool anyTagIfUnlisted)
    {
        var unlisted =
            from word in Enumerable.Range(0, Words.Count)
            where anyTagIfUnlisted && listed.Columns(word).IsEmpty
            from tag in Enumerable.Range(0, Tags.Count)
            select new Cell(word, tag, 1);
        return SparseRows.From(Words.Count, listed.Cells().Concat(unlisted));
    }

    public SparseRows Shares(Neighbours neighbours)
    {
        _ = (neighbours, survey);
        var all = Allowed(true);
        return all.With(cell => 1 / all.Sum(cell.Row));
    }
}
