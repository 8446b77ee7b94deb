using CsCheck;
using Hmm.Inference;
using Hmm.Kernels;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Inference;

/// <summary>Every question that a lattice answers, against a list of all its paths.</summary>
[Trait("Category", "Kernels")]
public class EnumerationTests
{
    private static readonly TagOptions Everything = new()
    {
        Exact = true,
        Marginals = true,
        Nbest = 7,
        KeepTags = true,
    };

    public static TheoryData<ModelKind, int> Kinds { get; } =
    [.. from kind in Fixtures.Kinds from seed in Enumerable.Range(0, 3) select (kind, seed)];

    [Fact]
    public void A_table_model_agrees_with_plain_products() =>
        Gen.Int.Sample(
            seed =>
            {
                var random = new Random(seed);
                var hmm = RandomHmm.Draw(random, states: random.Next(1, 11));
                int[] symbols = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => random.Next(3))];
                var paths = hmm.Paths(symbols)
                    .ConvertAll(p => (p.Path.Select(state => $"s{state}").ToArray(), p.Probability));
                var tagger = hmm.ToTagger();
                AssertAgrees(paths, tagger, RandomHmm.Spell(symbols), Everything);
                AssertClose(Math.Log(paths.Sum(path => path.Probability)), tagger.Score(RandomHmm.Spell(symbols)));
            },
            seed: "0000000000001",
            iter: 60,
            threads: 1
        );

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_kind_agrees_with_its_own_joint_scores_under_any_constraints(ModelKind kind, int seed)
    {
        var random = new Random(seed);
        string[] tags = ["X", "Y", "Z"];
        var options = new TrainOptions { Kind = kind };
        options = kind == ModelKind.Lstm ? options with { Hidden = 16, Iterations = 4 } : options;
        var tagger = Tagger.Train(Corpus.From(RandomSentences(random, 40, tags)), options);
        var lexicon = new Dictionary<string, IReadOnlyList<string>> { ["b"] = ["Z", "X"] };
        foreach (var gold in RandomSentences(random, 8, tags).Append(Parse("a/X unseen/Y b/X")))
        {
            var sentence = gold with { Tags = [.. gold.Tags.Select(tag => random.Next(4) == 0 ? tag : null)] };
            var all = Sequences(tags, gold.Tokens.Count)
                .Select(path => (Tags: path, Probability: Math.Exp(tagger.Score(gold with { Tags = path }))))
                .ToList();
            AssertClose(
                kind is ModelKind.Bigram or ModelKind.Trigram ? Math.Exp(tagger.Score(gold with { Tags = null })) : 1,
                all.Sum(path => path.Probability)
            );
            all.RemoveAll(path =>
                path.Tags.Where(
                        (tag, i) => sentence.Tags[i] is { } kept ? tag != kept : sentence.Tokens[i] == "b" && tag == "Y"
                    )
                    .Any()
            );
            AssertAgrees(
                [.. all.OrderByDescending(path => path.Probability)],
                tagger,
                sentence,
                Everything with
                {
                    Lexicon = lexicon,
                }
            );
        }
    }

    [Fact]
    public void A_trigram_joint_is_the_product_of_relative_frequencies()
    {
        var tagger = Tagger.Train(
            CorpusOf("a/X b/Y a/X", "a/X b/Y b/Y", "b/Y a/X", "b/X"),
            new TrainOptions { AddK = 0 }
        );

        // X after the start, Y after that, X after X Y, and the stop after Y X; then a|X twice and b|Y.
        AssertClose(
            3.0 / 4 * (2.0 / 3) * (1.0 / 2) * 1 * (4.0 / 5) * (4.0 / 5) * 1,
            Math.Exp(tagger.Score(Parse("a/X b/Y a/X")))
        );
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(-1000)]
    public void Huge_scores_give_finite_marginals_on_both_lattices(double scale)
    {
        var moves = new Transitions(2, previous => [previous == 0 ? scale : -scale, 0, scale]);
        var dense = new DenseLattice();
        dense.Reset(moves, 3);
        for (int i = 0; i < 3; i++)
        {
            (dense[i][0], dense[i][1]) = (i == 1 ? -scale : scale, 0);
        }

        var (fast, slow) = (new double[6], new double[6]);
        AssertClose(
            dense.ForwardBackward(0, slow, new TransitionTally(new Matrix(3, 3))),
            dense.ForwardBackward(0, fast)
        );
        Assert.All(fast.Zip(slow), pair => AssertClose(pair.First, pair.Second));
        Assert.All(fast.Chunk(2), token => AssertClose(1, token.Sum()));
    }

    private static void AssertAgrees(
        List<(string[] Tags, double Probability)> paths,
        Tagger tagger,
        Sentence sentence,
        TagOptions options
    )
    {
        var tagged = tagger.Tag(sentence, options);
        double total = paths.Sum(path => path.Probability);
        AssertClose(Math.Log(paths[0].Probability), tagger.Tag(sentence, options with { Nbest = 0 }).LogProbability);
        Assert.Equal(
            Math.Min(options.Nbest, paths.Count),
            tagged.Nbest.Select(path => string.Join(' ', path.Tags)).Distinct().Count()
        );
        foreach (var (expected, found) in paths.Zip(tagged.Nbest))
        {
            AssertClose(Math.Log(expected.Probability), found.LogProbability);
            AssertClose(
                Math.Log(paths.Single(path => path.Tags.SequenceEqual(found.Tags)).Probability),
                found.LogProbability
            );
        }

        var posterior = tagger.Tag(sentence, options with { Decoder = Decoding.Posterior });
        foreach (var (i, marginals) in tagged.Marginals.Index())
        {
            Assert.All(tagger.Tags, tag =>
                AssertClose(
                    paths.Where(path => path.Tags[i] == tag).Sum(path => path.Probability) / total,
                    marginals.GetValueOrDefault(tag)
                )
            );
            AssertClose(marginals.Values.Max(), marginals[posterior.Tags[i]]);
        }

        AssertClose(
            Math.Log(paths.Single(path => path.Tags.SequenceEqual(posterior.Tags)).Probability),
            posterior.LogProbability
        );
    }
}
