namespace Hmm.Core.Tests.Vectors;

/// <summary>A made-up language in which a word's company tells its tag, and its spelling does not.</summary>
/// <remarks>An open word follows the particle of its tag half the time in raw text, and never in tagged text.</remarks>
internal sealed class Language
{
    private const int WordsATag = 200;

    private static readonly string[] Tags = ["A", "B", "C", "D"];

    private readonly string[] words;
    private readonly Lazy<Tagger> vectors;

    private Language(int seed)
    {
        var random = new Random(seed);
        var drawn = Enumerable.Range(0, int.MaxValue).Select(_ => random.GetString("abdeiklmnoprstu", 7));
        words = [.. drawn.Distinct().Take(Tags.Length * WordsATag)];
        vectors = new(() => Tagger.LearnVectors(Raw(4000), Options));
    }

    public static Language Ours { get; } = new(1);

    public static Language Foreign { get; } = new(2);

    public static VectorOptions Options { get; } = new() { Dimensions = 12, Classes = [8, 32] };

    public IReadOnlyList<string> Words => words;

    public Tagger Vectors => vectors.Value;

    /// <summary>Sentences of the first half of the words.</summary>
    public Corpus Train => Tagged(..(words.Length / 2), 300);

    /// <summary>Sentences of the other half.</summary>
    public Corpus Unseen => Tagged((words.Length / 2).., 100);

    public string TagOf(string word) => Array.IndexOf(words, word) is >= 0 and int id ? Tags[id % Tags.Length] : null;

    public Corpus Raw(int sentences)
    {
        var random = new Random(3);
        return Corpus.From([.. Enumerable.Range(0, sentences).Select(_ => new Sentence([.. Phrases()]))]);

        IEnumerable<string> Phrases() =>
            random
                .GetItems(words, 4)
                .SelectMany(word => new[] { $"{TagOf(word)[0] - 'A'}", word }.Skip(random.Next(2)));
    }

    private Corpus Tagged(Range range, int sentences)
    {
        var random = new Random(4);
        var drawn = Enumerable.Range(0, sentences).Select(_ => random.GetItems(words[range], 4));
        return Corpus.From([.. drawn.Select(tokens => new Sentence(tokens, Array.ConvertAll(tokens, TagOf)))]);
    }
}
