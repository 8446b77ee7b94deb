using Hmm.Models.Counted;
using Hmm.Training.Words;

namespace Hmm.Training.Counted;

/// <summary>The tags that words may take, and a first estimate of how often they take each.</summary>
internal sealed class TagDictionary
{
    /// <summary>The least that a listed tag starts with, however ill it suits the word's spelling.</summary>
    private const double Benefit = 0.2;

    private const int FrequentWords = 200;

    private readonly SparseRows listed;
    private readonly VocabularyCounts vocabulary;

    public TagDictionary(IReadOnlyDictionary<string, IReadOnlyList<string>> entries, VocabularyCounts vocabulary)
    {
        if (entries.Count == 0 || entries.Values.Any(tags => tags is null or [] || tags.Any(string.IsNullOrEmpty)))
        {
            throw new HmmException("The dictionary is empty, or has a word with no tag. Give each word its tags.");
        }

        this.vocabulary = vocabulary;
        var names = Vocabulary.Of(
            entries.Values.SelectMany(tags => tags).Select(Spelling.Compose).Concat(vocabulary.Tags.Texts())
        );
        TagSet.RequireFew(names, "the dictionary's");
        Tags = new TagSet(names.Texts().Order(StringComparer.Ordinal), vocabulary.SchemeOf(names.Texts()));
        Words = vocabulary.Words.Clone();
        List<Cell> cells =
        [
            .. from entry in entries.OrderBy(entry => entry.Key, StringComparer.Ordinal)
            from tag in entry.Value
            select new Cell(Words.Add(Spelling.Compose(entry.Key)), Tags.Find(tag), 1),
            .. vocabulary.Tagged.Counts.Keys.Select(pair => new Cell(pair.A, Tags.Find(vocabulary.Tags[pair.B]), 1)),
        ];
        listed = SparseRows.From(Words.Count, cells).With(_ => 1);
    }

    public TagSet Tags { get; }

    /// <summary>The words of the text, then the dictionary's others.</summary>
    public Vocabulary Words { get; }

    /// <summary>[word, tag]: 1 for each tag that a word may take. One that is not listed may take any.</summary>
    public SparseRows Allowed()
    {
        var unlisted =
            from word in Enumerable.Range(0, Words.Count)
            where listed.Columns(word).IsEmpty
            from tag in Enumerable.Range(0, Tags.Count)
            select new Cell(word, tag, 1);
        return SparseRows.From(Words.Count, listed.Cells().Concat(unlisted));
    }

    /// <summary>
    /// [word, tag]: P(tag | word), judged by spelling at first, and then by the company that the word keeps.
    /// </summary>
    public SparseRows Shares(BigramCounts bigrams, WordVectors? vectors)
    {
        var even = listed.With(cell => 1 / listed.Sum(cell.Row));
        var guesser = SuffixGuesser.Train(Words, even, Tags.Count).With(vectors, Tags.Count);
        var scratch = new SuffixGuesser.Scratch(Tags.Count);
        var shares = new SparseRows.Builder();
        for (int word = 0; word < Words.Count; word++)
        {
            var guess = guesser.Guess(Words[word], scratch);
            for (int tag = 0; tag < guess.Length && !listed.Columns(word).IsEmpty; tag++)
            {
                guess[tag] = listed[word, tag] * (Benefit + guess[tag]);
            }

            Distribution.Normalise(guess);
            shares.AddRow(guess);
        }

        return new SimilarContexts(shares.Build(), Tags.Count, bigrams, ContextClasses()).Refine();
    }

    /// <summary>What a neighbour counts as: a frequent word as itself, and any other as the set of its tags.</summary>
    private int[] ContextClasses()
    {
        var frequent = Enumerable
            .Range(0, vocabulary.Words.Count)
            .OrderByDescending(word => vocabulary.Counts[word])
            .Take(FrequentWords)
            .ToHashSet();
        var classes = new Vocabulary();
        return
        [
            .. Enumerable
                .Range(0, vocabulary.Words.Count)
                .Select(word =>
                    classes.Add(frequent.Contains(word) ? $"#{word}" : string.Join(' ', listed.Columns(word).ToArray()))
                ),
            classes.Count,
        ];
    }
}
