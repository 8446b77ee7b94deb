using Hmm.Metrics;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Metrics;

public class EvaluationTests
{
    [Fact]
    [Trait("Category", "Shared")]
    public void Scores_are_conllevals()
    {
        var result = PredictedFile.Evaluate(
            Corpus.Open(Repository.Shared("corpora/conlleval/output.txt")).Input,
            new()
        );
        Assert.Equal(
            [84.08, 68.83, 80.83, 74.35],
            new[] { result.Accuracy, result.Spans.Precision, result.Spans.Recall, result.Spans.F1 }.Select(Percent)
        );
        Assert.Equal(
            [
                ("ADJP", 0, 1),
                ("ADVP", 52.63, 11),
                ("NP", 71.16, 317),
                ("PP", 90.36, 107),
                ("SBAR", 44.44, 3),
                ("VP", 73.80, 100),
            ],
            result.SpanTypes.Select(type => (type.Key, Percent(type.Value.F1), type.Value.Predicted))
        );

        static double Percent(double share) => Math.Round(100 * share, 2);
    }

    [Theory]
    [InlineData("B-X I-X", "I-X I-X", 1, 0)]
    [InlineData("B-X I-X", "B-X B-X", 0, 0)]
    [InlineData("B-X E-X O S-Y", "B-X I-X O S-Y", 1, 2.0 / 3)]
    [InlineData("I-X I-X B-X", "I-X I-X B-X", 1, 1)]
    [InlineData("B-X O", "B-X I-Y", 2.0 / 3, 1)]
    public void Strict_scoring_counts_only_well_formed_spans(
        string gold,
        string predicted,
        double lenient,
        double strict
    )
    {
        AssertClose(lenient, Score(gold, predicted).Spans.F1);
        AssertClose(strict, Score(gold, predicted, strict: true).Spans.F1);
    }

    [Fact]
    public void Accuracy_is_split_by_known_words_and_sentences_with_the_baseline_and_confusions_beside_it()
    {
        var model = Tagger.Train(CorpusOf([.. Times(20, "to/T fish/V"), .. Times(30, "the/D fish/N")]));
        var result = model.Evaluate(CorpusOf("to/T fish/V", "the/D zorp/Q"));
        Assert.Equal(
            [0.75, 1, 0, 0.5, 0.5],
            [
                result.Accuracy,
                result.KnownAccuracy,
                result.UnknownAccuracy,
                result.SentenceAccuracy,
                result.BaselineAccuracy,
            ]
        );
        Assert.Equal([new Confusion("Q", "N", 1)], result.Confusions);
        Assert.Null(result.Spans);
    }

    [Fact]
    public void Gold_sentences_are_scored_as_they_are_read()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllLines(folder["gold"], ["the/Early dog/N", .. Times(50_000, "the/D dog/N"), "the/D late"]);
        var gold = Corpus.Open(folder["gold"], new CorpusOptions { Format = "slash" });
        var options = new EvaluationOptions { Map = new Dictionary<string, string> { ["D"] = "D", ["N"] = "N" } };

        var error = Assert.ThrowsAny<HmmException>(() => Tagger.Train(CorpusOf("the/D dog/N")).Evaluate(gold, options));
        Assert.Contains("Early", error.Message);
    }

    [Fact]
    public void A_map_applies_to_gold_tags_and_to_a_model_that_was_trained_without_it()
    {
        Dictionary<string, string> map = new() { ["NN"] = "N", ["NNS"] = "N" };
        Assert.All([map, null], trained =>
            Assert.Equal(
                1,
                Tagger
                    .Train(CorpusOf("dog/NN"), new TrainOptions { Map = trained })
                    .Evaluate(CorpusOf("dog/NNS"), new EvaluationOptions { Map = map })
                    .Accuracy
            )
        );
    }

    [Fact]
    public void Induced_states_are_scored_as_clusters()
    {
        // Homogeneity is 1 and completeness 2/3, since one of the two tags is split in half.
        var result = Score("A A B B", "S0 S0 S1 S2");
        Assert.Equal([1, 0.75], [result.ManyToOne, result.OneToOne]);
        AssertClose(0.8, result.VMeasure.Value);
    }

    [Fact]
    public void Tag_sets_with_nothing_in_common_score_nothing()
    {
        var result = Tagger.Train(CorpusOf("a/X b/Y")).Evaluate(CorpusOf("a/N b/V"));
        Assert.Equal((0, null), (result.Score, result.ManyToOne));
        Assert.Contains(new Confusion("N", "X", 1), result.Confusions);
    }

    [Fact]
    public void An_impossible_sentence_counts_as_wrong()
    {
        var named = Textbook("two-state.json").Evaluate(CorpusOf("x/A", "zorp/A x/A", "y/B"));
        Assert.Equal((0.5, 1), (named.Accuracy, named.ImpossibleSentences));
        Assert.Equal(0.5, Textbook("two-state.json").Evaluate(CorpusOf("x/N", "zorp/N x/N", "y/V")).ManyToOne);
    }

    [Fact]
    public void The_best_pairing_is_that_of_brute_force() => Assert.All(Enumerable.Range(0, 60), seed =>
        {
            var random = new Random(seed);
            var (rows, columns) = (random.Next(1, 6), random.Next(1, 6));
            int[] gains =
            [
                .. Enumerable.Range(0, 25).Select(cell => cell / 5 < rows && cell % 5 < columns ? random.Next(10) : 0),
            ];
            int best = Sequences([0, 1, 2, 3, 4], 5)
                .Where(order => order.Distinct().Count() == 5)
                .Max(order => order.Select((column, row) => gains[(5 * row) + column]).Sum());
            Assert.Equal(best, Assignment.Largest(rows, columns, (row, column) => gains[(5 * row) + column]));
        });

    private static Evaluation Score(string gold, string predicted, bool strict = false)
    {
        var board = new Scoreboard(strict);
        board.Add(gold.Split(' '), predicted.Split(' '));
        return board.Result();
    }
}
