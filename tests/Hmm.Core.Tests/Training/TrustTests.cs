using Hmm.Models.Linear;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Training;

/// <summary>A MEMM's and a CRF's calibration, their care for case, and a CRF's states within spans.</summary>
public class TrustTests
{
    private static readonly TrainOptions Crf = new() { Kind = ModelKind.Crf };
    private static readonly TagOptions Exact = new() { Exact = true };

    [Theory]
    [InlineData(ModelKind.Crf)]
    [InlineData(ModelKind.Memm)]
    public void Probabilities_mean_what_they_say_and_the_tags_are_those_without_the_scale(ModelKind kind)
    {
        var random = new Random(1);
        var model = Tagger.Train(Noisy(random, 3000), new TrainOptions { Kind = kind }).Reloaded();
        var linear = (LinearModel)model.Model;
        var plain = new Tagger(
            new LinearModel(kind, linear.Set, linear.Stacked, linear.Index, linear.Layout, linear.Weights)
        );
        var fresh = Noisy(random, 3000);

        Assert.InRange(
            model.Evaluate(fresh).CalibrationError.Value,
            0,
            plain.Evaluate(fresh).CalibrationError.Value / 3
        );
        Assert.InRange(model.Evaluate(fresh).CalibrationError.Value, 0, 0.05);
        Assert.All(fresh.Sentences().Take(200), sentence =>
            Assert.Equal(plain.Tag(sentence).Tags, model.Tag(sentence).Tags)
        );
    }

    [Theory]
    [InlineData(ModelKind.Crf)]
    [InlineData(ModelKind.Memm)]
    public void A_sentences_probability_is_that_of_the_exact_search(ModelKind kind)
    {
        var model = Tagger.Train(Samples, new TrainOptions { Kind = kind });
        foreach (var sentence in HeldOut.Sentences())
        {
            var found = model.Tag(sentence);
            Assert.Equal(model.Score(sentence with { Tags = found.Tags }), found.LogProbability, tolerance: 0.01);
        }
    }

    [Theory]
    [InlineData(200, 200)]
    [InlineData(1000, 1000)]
    [InlineData(800, 7500)] // The second sentence starts where text is held out.
    public void The_stochastic_passes_end_near_the_optimum_however_long_the_sentences(int first, int length)
    {
        var tokens = Noisy(new Random(1), 1500).Sentences().SelectMany(one => one.Tokens.Zip(one.Tags)).ToArray();
        var joined = tokens
            .Skip(first)
            .Chunk(length)
            .Prepend([.. tokens.Take(first)])
            .Select(some => new Sentence([.. some.Select(one => one.First)], [.. some.Select(one => one.Second)]));

        AssertStartsNearOptimum(Corpus.From(joined), Crf);
    }

    [Fact]
    public void The_stochastic_passes_end_near_the_optimum_however_many_features_a_function_gives()
    {
        FeatureFunction many = (sentence, i) => Enumerable.Range(0, 300).Select(n => $"{n} {sentence.Tokens[i]}");
        AssertStartsNearOptimum(Noisy(new Random(1), 400), Crf with { FeatureFunction = many });
    }

    [Theory]
    [InlineData("we met mark in a park")]
    [InlineData("WE MET MARK IN A PARK")]
    [InlineData("We Met Mark In A Park")]
    [InlineData("We met Mark in a park")]
    public void A_sentence_that_is_all_in_one_case_gets_the_tags_of_its_usual_spelling(string sentence)
    {
        string[] texts = ["We/P met/V Mark/NAME in/I a/D park/N", "We/P met/V Ann/NAME", "They/P mark/V a/D park/N"];
        var model = Tagger.Train(CorpusOf(Times(30, "").SelectMany(_ => texts)), Crf).Reloaded();
        Assert.Equal("P V NAME I D N", model.TagsOf(sentence));
    }

    [Fact]
    public void Capitals_cost_no_more_than_lower_case_does()
    {
        var model = Tagger.Train(Samples, Crf);
        double usual = model.Evaluate(HeldOut).Accuracy;
        Assert.InRange(Recased(word => word.ToUpperInvariant()), usual - 0.03, 1);
        Assert.InRange(Recased(word => word.ToLowerInvariant()), usual - 0.03, 1);

        double Recased(Func<string, string> recase) =>
            model
                .Evaluate(
                    Corpus.From(HeldOut.Sentences().Select(s => new Sentence([.. s.Tokens.Select(recase)], s.Tags)))
                )
                .Accuracy;
    }

    [Fact]
    public void Symbols_that_differ_only_in_case_stay_apart()
    {
        string[] texts = ["A/BIG C/BIG", "a/SMALL c/SMALL", "A/BIG c/SMALL", "a/SMALL a/SMALL"];
        var model = Tagger.Train(CorpusOf(Times(30, "").SelectMany(_ => texts)), Crf);
        Assert.All(texts, text => Assert.Equal(Parse(text).Tags, model.Tag(Parse(text).Tokens)));
    }

    [Theory]
    [InlineData(SpanScheme.Bio)]
    [InlineData(SpanScheme.Iob1)]
    [InlineData(SpanScheme.Io)]
    public void With_states_inside_spans_the_taggings_still_share_a_probability_of_one(SpanScheme scheme)
    {
        var sentences = RandomSentences(new Random(2), 150, "B-N", "I-N", "O", "I-M")
            .Select(one => one with { Tags = TagSpan.ToTags(TagSpan.FromTags(one.Tags), one.Tokens.Count, scheme) });
        var model = Tagger.Train(Corpus.From(sentences), Crf).Reloaded();
        Assert.Equal((2, scheme), (model.Model.StatesPerTag, model.Model.Tags.Scheme));
        string[] words = ["a", "b", "new"];

        var paths = Sequences(model.Tags, 3)
            .ToDictionary(tags => tags, tags => Math.Exp(model.Score(new Sentence(words, tags))));
        var found = model.Tag(new Sentence(words), Exact with { Marginals = true, Nbest = 4 });

        AssertClose(1, paths.Values.Sum());
        var best = paths.OrderByDescending(path => path.Value).Take(4).ToList();
        Assert.Equal(best[0].Key, found.Tags);
        Assert.All(best.Zip(found.Nbest), pair => AssertClose(Math.Log(pair.First.Value), pair.Second.LogProbability));
        Assert.All(found.Marginals[1], tag =>
            AssertClose(paths.Where(path => path.Key[1] == tag.Key).Sum(path => path.Value), tag.Value)
        );
    }

    [Fact]
    public void A_crf_of_spans_shows_only_its_users_tags_and_can_be_trained_further()
    {
        var first = Tagger.Train(CorpusOf(Times(10, "see/O New/B-LOC York/I-LOC or/O Rome/B-LOC")), Crf).Reloaded();
        Assert.Equal(first.Tags, first.Model.Tables().Weights.Select(row => row.Tag).Distinct().Order());
        Assert.Equal(first.Tags.Count + 1, first.Model.MovesFrom(first.Tags.Count).Length);
        Assert.Contains("I-LOC", first.Explain(Parse("see New York")));

        var more = CorpusOf(Times(10, "ask/O Ann/B-AAA"));
        var grown = Tagger.Train(more, new TrainOptions { From = first });
        Assert.Equal(("O B-AAA", "O B-LOC I-LOC"), (grown.TagsOf("ask Ann"), grown.TagsOf("see New York")));
    }

    [Fact]
    public void The_moves_shown_between_span_tags_are_those_that_a_path_can_take()
    {
        var model = (LinearModel)Tagger.Train(CorpusOf("see/O New/B-LOC York/I-LOC or/O Rome/B-LOC"), Crf).Model;
        var (begin, outside) = (model.Tags.Find("B-LOC"), model.Tags.Find("O"));
        float[] weights = new float[model.Weights.Length];
        weights[model.Layout.Transition((2 * begin) + 1, 2 * outside)] = -3;
        weights[model.Layout.Transition(2 * outside, 2 * outside)] = -2;
        var set = new LinearModel(model.Kind, model.Set, model.Stacked, model.Index, model.Layout, weights);
        Assert.Equal((-3, -2), (set.MovesFrom(begin)[outside], set.MovesFrom(outside)[outside]));
    }

    private static void AssertStartsNearOptimum(Corpus corpus, TrainOptions options)
    {
        double[] losses = [.. Watch(corpus, options).Rounds.Select(round => -round.Objective).OfType<double>()];
        Assert.InRange(losses[0] / losses[^1], 1, 1.5);
    }

    /// <summary>Words whose tags are mostly their own, each with its own share of noise.</summary>
    private static Corpus Noisy(Random random, int count)
    {
        return Corpus.From([
            .. Enumerable.Range(0, count).Select(_ => Parse(string.Join(' ', Enumerable.Range(0, 5).Select(Token)))),
        ]);

        string Token(int position)
        {
            int word = random.Next(30);
            return $"w{word}/T{(random.Next(60) < word ? random.Next(3) : word % 3)}";
        }
    }
}
