using Hmm.Models.Counted;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Training;

public class CountingTests
{
    private static readonly Corpus Small = CorpusOf("a/X b/Y", "a/X a/X", "b/Y");

    [Fact]
    public void Unsmoothed_probabilities_are_relative_frequencies()
    {
        var corpus = CorpusOf([.. Times(56_509, "the/DT dog/NN"), .. Times(116_454 - 56_509, "the/DT old/JJ")]);
        var json = Tagger.Train(corpus, new TrainOptions { Kind = ModelKind.Bigram, AddK = 0 }).ToJson();
        Assert.Equal(0.4852, json.At("transitions", "DT", "NN"), 4);
        Assert.Equal(0, json.At("transitions", "NN", "DT"));
    }

    [Fact]
    public void Add_k_adds_to_every_step_and_word_and_to_one_unknown_word()
    {
        var bigram = Tagger.Train(Small, new TrainOptions { Kind = ModelKind.Bigram, AddK = 1 });
        AssertClose(
            3.0 / 5 * (2.0 / 6) * (3.0 / 5) * (1.0 / 6) * (1.0 / 5),
            Math.Exp(bigram.Score(Parse("b/X new/Y")))
        );

        // The trigram context Y X was never seen, so its three outcomes are equally likely.
        var trigram = Tagger.Train(Small, new TrainOptions { AddK = 1 });
        AssertClose(2.0 / 5 * (1.0 / 4) * (1.0 / 3) * (3.0 / 5) * (4.0 / 6), Math.Exp(trigram.Score(Parse("b/Y a/X"))));
    }

    [Fact]
    public void Given_weights_mix_the_three_relative_frequencies()
    {
        var model = (CountedModel)Tagger.Train(Small, new TrainOptions { Weights = [0.1, 0.3, 0.6] }).Model;
        AssertClose((0.1 * 2 / 8) + (0.3 * 1 / 3) + (0.6 * 1 / 2), model.Chain.After(before: 2, previous: 0)[1]);
    }

    [Theory]
    [InlineData(ModelKind.Bigram)]
    [InlineData(ModelKind.Trigram)]
    public void Every_smoothed_distribution_sums_to_one_and_rules_out_no_step(ModelKind kind)
    {
        var model = (CountedModel)Tagger.Train(Samples, new TrainOptions { Kind = kind }).Model;
        int tags = model.Tags.Count;
        foreach (
            var (previous, tag) in Sequences([.. Enumerable.Range(0, tags + 1)], 2)
                .Select(pair => (pair[0], pair[1]))
                .Where(pair => pair.Item2 < tags)
        )
        {
            AssertClose(1, model.Chain.After(previous, tag).Sum());
            Assert.DoesNotContain(0, model.Chain.After(previous, tag));
            AssertClose(
                1,
                model.Emissions.Of(tag).Sum(e => e.Probability * model.Emissions.ContextRatio(e.Word, previous, tag)),
                1e-5
            );
        }
    }

    [Theory]
    [InlineData("90", "twoDigitNum")]
    [InlineData("1990", "fourDigitNum")]
    [InlineData("A8956-67", "containsDigitAndAlpha")]
    [InlineData("09-96", "containsDigitAndDash")]
    [InlineData("11/9/89", "containsDigitAndSlash")]
    [InlineData("23,000.00", "containsDigitAndComma")]
    [InlineData("1.00", "containsDigitAndPeriod")]
    [InlineData("456789", "otherNum")]
    [InlineData("BBN", "allCaps")]
    [InlineData("M.", "capPeriod")]
    [InlineData("Sally", "firstWord", true)]
    [InlineData("Sally", "initCap")]
    [InlineData("can", "lowercase")]
    [InlineData(",", "other")]
    public void The_first_of_bikels_classes_that_fits_wins(string word, string expected, bool first = false) =>
        Assert.Equal(expected, BikelClasses.Of(System.Text.Encoding.UTF8.GetBytes(word), first));

    [Fact]
    public void Rare_and_unknown_words_share_their_classes_counts()
    {
        var corpus = CorpusOf("in/P 1990/YEAR", "in/P 1871/YEAR", "in/P Oslo/CITY", "in/P 12/AGE", "in/P 2001/CITY");
        var model = Tagger.Train(
            corpus,
            new TrainOptions
            {
                Kind = ModelKind.Bigram,
                AddK = 0,
                WordClasses = 5,
            }
        );
        AssertClose(2.0 / 5, Math.Exp(model.Score(Parse("in/P 2030/YEAR"))));
        AssertClose(1.0 / 5, Math.Exp(model.Score(Parse("in/P 1990/CITY"))));
        Assert.Equal("P CITY", model.TagsOf("in Paris"));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(5)]
    public void A_class_that_training_never_met_is_tagged_all_the_same(int? wordClasses) =>
        Assert.Equal(
            "D N V",
            Tagger
                .Train(CorpusOf(Times(9, "the/D dog/N runs/V")), new TrainOptions { WordClasses = wordClasses })
                .TagsOf("the R2-D2 1990")
        );

    [Fact]
    public void An_unknown_word_is_guessed_from_its_suffix_its_shape_and_its_other_casings()
    {
        string[] stems = ["bal", "cor", "dun", "fip", "gam", "hol", "jut", "kem", "lor", "mif"];
        var model = Tagger.Train(
            CorpusOf([
                .. stems.SelectMany(s => new[] { $"{s}ing/V", $"{s}ness/N", $"X{s}/NAME" }),
                .. Times(20, "wow/UH"),
            ])
        );
        Assert.Equal(
            ["V", "N", "NAME", "UH"],
            "zorping zorpness Zorp WOW".Split(' ').Select(word => model.TagsOf(word))
        );
    }

    [Theory]
    [InlineData(ModelKind.Bigram)]
    [InlineData(ModelKind.Trigram)]
    public void The_end_of_the_sentence_counts(ModelKind kind) =>
        Assert.Equal(
            "V N",
            Tagger
                .Train(
                    CorpusOf([.. Times(4, "go/V home/N"), .. Times(6, "go/V home/A now/R")]),
                    new TrainOptions { Kind = kind }
                )
                .TagsOf("go home")
        );

    [Fact]
    public void The_baseline_ignores_context_and_gives_unknown_words_the_tag_of_words_seen_once() =>
        Assert.Equal(
            "V A N",
            Tagger
                .Train(
                    CorpusOf("go/V home/N", "go/V home/A", "go/V home/A", "cat/N"),
                    new TrainOptions { Kind = ModelKind.Baseline }
                )
                .TagsOf("go home zorp")
        );

    [Theory]
    [InlineData(ModelKind.Baseline)]
    [InlineData(ModelKind.Bigram)]
    [InlineData(ModelKind.Trigram)]
    public void Adding_counts_equals_training_on_both_corpora(ModelKind kind)
    {
        List<Sentence> more = [.. HeldOut.Sentences(), Parse("brand/NEW tags/TOO")];
        var first = Tagger.Train(Corpus.From(Samples.Sentences()), new TrainOptions { Kind = kind }).Reloaded();
        var both = Tagger.Train(Corpus.From(Samples.Sentences().Concat(more)), new TrainOptions { Kind = kind });
        Assert.Equal(both.Bytes(), Tagger.Train(Corpus.From(more), new TrainOptions { From = first }).Bytes());
    }

    [Fact]
    public void A_map_changes_the_tags_and_names_those_it_lacks()
    {
        Dictionary<string, string> map = new() { ["x"] = "ONE" };
        Assert.Contains(
            "lacks \"Y\"",
            Assert.Throws<HmmException>(() => Tagger.Train(Small, new TrainOptions { Map = map })).Message
        );
        map["Y"] = "ONE";
        Assert.Equal(["ONE"], Tagger.Train(Small, new TrainOptions { Map = map }).Tags);
    }

    [Theory]
    [InlineData(ModelKind.Trigram, null)]
    [InlineData(ModelKind.Trigram, 1000)]
    [InlineData(ModelKind.Crf, 1000)]
    public void A_column_with_a_tag_for_every_token_is_refused_with_examples(ModelKind kind, int? shardSize)
    {
        var corpus = CorpusOf(Enumerable.Range(0, 5000).Select(i => $"word/id{i}"));
        string message = Assert
            .Throws<HmmException>(() => Tagger.Train(corpus, new TrainOptions { Kind = kind, ShardSize = shardSize }))
            .Message;
        Assert.Matches("tag column .* 5000 different values, such as \"id0\".*`column`", message);
    }
}
