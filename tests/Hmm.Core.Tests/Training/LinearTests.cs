using Hmm.Data;
using Hmm.Models.Linear;
using Hmm.Training;
using Hmm.Training.Linear;
using Hmm.Training.Optimisation;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Training;

public class LinearTests
{
    private static readonly TrainOptions Crf = new() { Kind = ModelKind.Crf };

    [Theory]
    [InlineData(ModelKind.Crf, 3)]
    [InlineData(ModelKind.Crf, 11)]
    [InlineData(ModelKind.Memm, 3)]
    [InlineData(ModelKind.Crf, 3, "O B-X I-X")]
    [InlineData(ModelKind.Crf, LinearModel.MaxTagsForAll + 1)]
    [InlineData(ModelKind.Memm, LinearModel.MaxTagsForAll + 1)]
    [Trait("Category", "Kernels")]
    public void The_gradient_is_the_finite_difference_of_the_loss(ModelKind kind, int tags, string names = "T0 T1 T2")
    {
        var random = new Random(tags);
        var filler = Enumerable.Range(3, tags - 3).Select(tag => Parse($"w{tag}/T{tag}"));
        var (round, shard) = FirstGradientRound(kind, [.. RandomSentences(random, 30, names.Split(' ')), .. filler]);
        float[] weights = [.. round.Weights.Select(_ => 0.3f * (random.NextSingle() - 0.5f))];
        float[] gradient = LossAt(weights).Gradient;
        var layout = round.Problem.Value.Layout;
        var used = Enumerable
            .Range(0, weights.Length)
            .Where(i => gradient[i] != 0)
            .OrderBy(_ => random.Next())
            .ToList();
        int[] places =
        [
            .. used.Where(i => i < layout.Agreement).Take(12),
            .. Enumerable.Range(layout.Agreement, 7),
            .. used.Where(i => i >= layout.Shared).Take(20),
            0,
            weights.Length - 1,
        ];
        Assert.All(places, place =>
            AssertClose((Moved(place, 0.02f) - Moved(place, -0.02f)) / 0.04, gradient[place], 2e-3)
        );

        Loss LossAt(float[] point) =>
            (Loss)new GradientRound(new(kind, Margin: 1), round.Problem, point).Map(shard, default);

        double Moved(int place, float by) =>
            LossAt([.. weights.Select((weight, i) => i == place ? weight + by : weight)]).Value;
    }

    [Theory]
    [InlineData(ModelKind.Crf)]
    [InlineData(ModelKind.Memm)]
    public void The_loss_is_the_right_paths_share_of_all_paths(ModelKind kind)
    {
        var random = new Random(7);
        var (round, shard) = FirstGradientRound(kind, RandomSentences(random, 12, "T0", "T1", "T2"));
        var layout = round.Problem.Value.Layout;
        float[] weights = [.. round.Weights.Select(_ => 0.5f * (random.NextSingle() - 0.5f))];
        var examples = Examples.Of(shard, () => round.Problem.Value.Jackknife, new(kind, 0), default);
        var network = new Backpropagation(
            examples,
            examples.Features.Weights(round.Problem),
            weights,
            [0, 0, 0],
            new()
        );
        double expected = 0;
        foreach (
            var tokens in examples
                .Groups.SelectMany(group => group)
                .Select(s => examples.Tokens.Slice(s.Start, s.Length).ToArray())
        )
        {
            float[][] scores = [.. tokens.Select(_ => new float[layout.Width])];
            Enumerable.Range(0, tokens.Length).ToList().ForEach(i => network.Score(tokens[i], scores[i]));
            expected += Math.Log(
                Sequences([0, 1, 2], tokens.Length).Sum(Weight) / Weight([.. tokens.Select(token => token.Gold)])
            );

            double Step(int i, int previous, int tag) =>
                Math.Exp(scores[i][tag] + weights[layout.Transition(previous, tag)]);

            double Weight(int[] path) =>
                path.Select((tag, i) => (i, tag, previous: i == 0 ? 3 : path[i - 1]))
                    .Select(s =>
                        Step(s.i, s.previous, s.tag)
                        / (
                            kind == ModelKind.Crf
                                ? 1
                                : Enumerable.Range(0, 3).Sum(other => Step(s.i, s.previous, other))
                        )
                    )
                    .Aggregate(kind == ModelKind.Crf ? Math.Exp(weights[layout.Transition(path[^1], 3)]) : 1, (a, b) =>
                        a * b
                    );
        }

        AssertClose(
            expected,
            ((Loss)new GradientRound(new(kind, Margin: 0), round.Problem, weights).Map(shard, default)).Value,
            1e-5
        );
    }

    [Fact]
    public void A_penalty_that_leaves_no_feature_leaves_a_model_that_tags()
    {
        var model = Tagger.Train(Samples, Crf with { L1 = 1e9 }).Reloaded();
        Assert.Equal(0, ((LinearModel)model.Model).Layout.Rows);
        Assert.Equal(2, model.Tag(["the", "zorp"]).Count);
    }

    [Fact]
    public void The_optimiser_finds_the_known_minimum_of_a_penalised_bowl()
    {
        // Σ c (w - m)² + |w| + w²/2 is least at (2 c m - sign m) / (2 c + 1), or at 0 where that has the wrong sign.
        (float C, float M)[] bowl = [(1, 3), (10, -2), (0.5f, 0.4f), (4, 0), (0.2f, -9)];
        var optimiser = new OwlQn(l1: 1, l2: 0.5f, [1, 1, 1, 1, 1]);
        float[] point = [1, 1, 1, 1, 1];
        for (int i = 0; i < 80; i++, point = optimiser.Ask())
        {
            optimiser.Tell(
                point,
                bowl.Zip(point, (b, w) => b.C * Math.Pow(w - b.M, 2)).Sum(),
                [.. bowl.Zip(point, (b, w) => 2 * b.C * (w - b.M))]
            );
        }

        Assert.All(optimiser.Weights.Zip([5 / 3.0, -39 / 21.0, 0, 0, -2.6 / 1.4]), pair =>
            AssertClose(pair.Second, pair.First, pair.Second == 0 ? 0 : 2e-3)
        );
    }

    [Fact]
    public void The_objective_rises_and_l1_leaves_fewer_weights()
    {
        var (dense, rounds) = Watch(Samples, Crf with { L1 = 0 });
        Assert.All(rounds.Zip(rounds.Skip(1)), pair => Assert.True(pair.Second.Objective > pair.First.Objective));
        Assert.Contains("converged", rounds[^1].Note);
        Assert.InRange(
            Tagger.Train(Samples, Crf with { L1 = 1 }).Model.Tables().Weights.Count(),
            1,
            dense.Model.Tables().Weights.Count() / 5
        );
    }

    [Fact]
    public void Dev_keeps_the_best_round()
    {
        var (model, rounds) = Watch(Samples, Crf with { Dev = HeldOut });
        Assert.Equal(rounds.Max(round => round.DevScore), model.Evaluate(HeldOut).Score);
    }

    [Fact]
    public void Starting_from_a_model_starts_from_its_weights_and_can_add_tags()
    {
        var first = Tagger.Train(Samples, Crf).Reloaded();
        var same = Tagger.Train(Samples, new TrainOptions { From = first, Iterations = 0 });
        Assert.All(HeldOut.Sentences(), sentence =>
            AssertClose(first.Tag(sentence).LogProbability, same.Tag(sentence).LogProbability, 1e-4)
        );
        var grown = Tagger.Train(CorpusOf(Times(10, "the/DET zorp/AAA")), new TrainOptions { From = first });
        Assert.Equal("DET AAA", grown.TagsOf("the zorp"));
        Assert.InRange(grown.Evaluate(HeldOut).Accuracy, 0.6, 1);
    }

    [Fact]
    public void A_further_column_is_read_and_remembered()
    {
        var model = Learn((_, _) => false, Crf with { Features = [2] }, column: true).Reloaded();
        Assert.Equal(
            ["YES", "NO"],
            model
                .Tag(
                    new Sentence(["q", "q"])
                    {
                        Features =
                        [
                            ["on", "off"],
                        ],
                    }
                )
                .Tags
        );
        Assert.Contains("further columns", Assert.Throws<HmmException>(() => model.Tag(["q"])).Message);
    }

    [Fact]
    public void A_template_reaches_what_the_built_in_features_cannot()
    {
        var model = Learn((words, i) => i >= 5 && words[i - 5] == "w1", Crf with { Templates = ["word[-5]"] })
            .Reloaded();
        Assert.Equal("NO NO NO NO NO YES NO", model.TagsOf("w1 w2 w3 w2 w3 w2 w3"));
        Assert.Equal("word[-5]=w1", model.Typical(1)["YES"][0].Key);
    }

    [Fact]
    public void A_word_list_carries_over_to_its_unseen_entries()
    {
        var lists = new Dictionary<string, IReadOnlyList<string>>
        {
            ["cities"] = [.. Enumerable.Range(0, 200).Select(i => $"w{7 * i % 401}"), "New York"],
        };
        var model = Learn(
                (words, i) => lists["cities"].Contains(words[i]),
                Crf with
                {
                    WordLists = lists,
                },
                vocabulary: 401
            )
            .Reloaded();
        Assert.Equal("YES", model.Tag(["new", "york"])[0]);
        Assert.Equal("NO", model.Tag(["new", "shoes"])[0]);
    }

    [Fact]
    public void A_function_makes_features_and_must_be_given_again_after_loading()
    {
        static IEnumerable<string> Repeats(Sentence sentence, int i) =>
            sentence.Tokens.Take(i).Contains(sentence.Tokens[i]) ? ["repeat"] : ["new"];
        var loaded = Learn(
                (words, i) => words.Take(i).Contains(words[i]),
                Crf with
                {
                    FeatureFunction = Repeats,
                },
                vocabulary: 12
            )
            .Reloaded();
        Assert.Contains("Tagger.With", Assert.Throws<HmmException>(() => loaded.Tag(["a"])).Message);
        Assert.Equal("NO NO NO YES", loaded.With(Repeats).TagsOf("w1 w2 w3 w1"));
    }

    [Fact]
    public void The_states_of_another_model_are_features_that_the_model_keeps()
    {
        var states = Tagger.Learn(Samples, new EmOptions { States = 8 });
        var model = Tagger.Train(Samples, Crf with { StatesFrom = states });
        Assert.Contains(model.Model.Tables().Weights, row =>
            row.Feature.StartsWith("state[0]=S", StringComparison.Ordinal)
        );
        Assert.Equal(model.Evaluate(HeldOut).Accuracy, model.Reloaded().Evaluate(HeldOut).Accuracy);
    }

    [Theory]
    [InlineData("lower")]
    [InlineData("lower[9]")]
    [InlineData("colour[0]")]
    [InlineData("column2[0]")]
    [InlineData("state[0]")]
    [InlineData("word[0] word[1] word[2] word[3]")]
    public void A_wrong_template_is_named(string template) =>
        Assert.Contains(
            $"\"{template}\"",
            Assert.ThrowsAny<HmmException>(() => Tagger.Train(Samples, Crf with { Templates = [template] })).Message
        );

    [Fact]
    public void Questions_that_need_a_model_of_the_words_say_so()
    {
        var model = Tagger.Train(CorpusOf("a/X b/Y"), Crf);
        Assert.All<Action>(
            [
                () => model.Sample(),
                () => model.Score(Parse("a b")),
                () => model.Explain(Parse("a"), ExplainView.Network),
                () => Tagger.Learn(Samples, new EmOptions { From = model }),
            ],
            call => Assert.Contains("Use a bigram or trigram model", Assert.Throws<HmmException>(call).Message)
        );
    }

    /// <summary>Trains on random words whose tags follow a rule, or follow a further column.</summary>
    private static Tagger Learn(
        Func<string[], int, bool> rule,
        TrainOptions options,
        int vocabulary = 4,
        bool column = false
    )
    {
        var random = new Random(1);
        return Tagger.Train(Corpus.From([.. Enumerable.Range(0, 120).Select(_ => Make())]), options);

        Sentence Make()
        {
            string[] words = [.. Enumerable.Range(0, 8).Select(_ => $"w{random.Next(vocabulary)}")];
            bool[] yes = [.. words.Select((_, i) => column ? random.Next(2) == 0 : rule(words, i))];
            return new Sentence(words, [.. yes.Select(y => y ? "YES" : "NO")])
            {
                Features =
                [
                    [.. yes.Select(y => y ? "on" : "off")],
                ],
            };
        }
    }

    internal static (GradientRound Round, Shard Shard) FirstGradientRound(
        ModelKind kind,
        List<Sentence> sentences,
        Tagger vectors = null
    )
    {
        var inputs = new TrainingInputs(null, null) { Vectors = vectors?.Model.Vectors };
        var trainer = new TrainOptions { Kind = kind }.CreateTrainer(inputs);
        using var blocks = BlockSpool.Encode(Corpus.From(sentences).Input, trainer.Selection, 1, default);
        var shard = blocks.Join(TokenRange.All);
        var round = trainer.Start();
        while (round is not GradientRound)
        {
            round = trainer.Update(round, round.Map(shard, default), default).Next;
        }

        return ((GradientRound)round, shard);
    }
}
