using System.Text;
using System.Text.Json;

namespace Hmm.Core.Tests;

/// <summary>Small corpora and models, and the brute force that results are checked against.</summary>
internal static class Fixtures
{
    /// <summary>The kinds that are trained on tagged sentences.</summary>
    public static IEnumerable<ModelKind> Kinds => Api.ModelRegistry.Kinds.Select(named => named.Kind);

    public static Corpus Samples => Corpus.Open(Repository.Sample("train.conllu"));

    public static Corpus HeldOut => Corpus.Open(Repository.Sample("dev.conllu"));

    public static Tagger Textbook(string name) =>
        Tagger.Load(Path.Join(Repository.Root, "tests/Hmm.Core.Tests/Reference", name));

    /// <summary>"the/D dog/N", in which a token with no slash, or with the tag _, has no tag.</summary>
    public static Sentence Parse(string text)
    {
        var tokens = text.Split(' ').Select(token => token.Split('/', 2)).ToList();
        string[] tags = [.. tokens.Select(token => token is [_, not "_" and var tag] ? tag : null)];
        return new Sentence([.. tokens.Select(token => token[0])], tags.All(tag => tag is null) ? null : tags);
    }

    public static Corpus CorpusOf(params IEnumerable<string> sentences) => Corpus.From(sentences.Select(Parse));

    public static IEnumerable<string> Times(int count, string sentence) => Enumerable.Repeat(sentence, count);

    public static string TagsOf(this Tagger tagger, string sentence, TagOptions options = null) =>
        string.Join(' ', tagger.Tag(Parse(sentence), options).Tags);

    public static Tagger FromJson(string json) => Tagger.Load(new MemoryStream(Encoding.UTF8.GetBytes(json)));

    public static JsonElement ToJson(this Tagger tagger)
    {
        using var stream = new MemoryStream();
        tagger.Export(stream);
        return JsonElement.Parse(stream.ToArray());
    }

    public static double At(this JsonElement json, params string[] path) =>
        path.Length == 0 ? json.GetDouble()
        : json.TryGetProperty(path[0], out var inner) ? inner.At(path[1..])
        : 0;

    public static byte[] Bytes(this Tagger tagger)
    {
        using var stream = new MemoryStream();
        tagger.Save(stream);
        return stream.ToArray();
    }

    public static Tagger Reloaded(this Tagger tagger) => Tagger.Load(new MemoryStream(tagger.Bytes()));

    /// <summary>Every sequence of the given length.</summary>
    public static IEnumerable<T[]> Sequences<T>(IReadOnlyList<T> items, int length) =>
        length == 0
            ?
            [
                [],
            ]
            : Sequences(items, length - 1).SelectMany(start => items.Select(item => (T[])[.. start, item]));

    /// <summary>
    /// Sentences of up to five of the words a to e, tagged at random with a bias that a model can find.
    /// </summary>
    public static List<Sentence> RandomSentences(Random random, int count, params string[] tags) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                {
                    int[] words = [.. Enumerable.Range(0, random.Next(1, 6)).Select(_ => random.Next(5))];
                    return new Sentence(
                        [.. words.Select(word => "abcde"[word].ToString())],
                        [
                            .. words.Select(word =>
                                tags[(word + (random.Next(2) * random.Next(tags.Length))) % tags.Length]
                            ),
                        ]
                    );
                }),
        ];

    public static void AssertClose(double expected, double actual, double tolerance = 1e-9) =>
        Assert.True(
            expected == actual || Math.Abs(expected - actual) <= tolerance * Math.Max(1, Math.Abs(expected)),
            $"expected {expected:R} and found {actual:R}"
        );

    /// <summary>Runs training, and keeps the reports of the rounds that scored parameters.</summary>
    public static (Tagger Model, List<RoundReport> Rounds) Watch<T>(Corpus corpus, T options)
        where T : TrainingOptions
    {
        List<RoundReport> rounds = [];
        var watched = options with
        {
            Progress = progress => rounds.AddRange(progress.Report is { Iteration: not null } report ? [report] : []),
        };
        return (
            watched is EmOptions em ? Tagger.Learn(corpus, em) : Tagger.Train(corpus, watched as TrainOptions),
            rounds
        );
    }
}
