using Hmm.Models.Networks;
using Hmm.Models.Recurrent;
using Hmm.Primitives;
using Hmm.Training;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Recurrent;

public class LstmTrainingTests
{
    private static readonly TrainOptions Small = new() { Kind = ModelKind.Lstm, Hidden = 16 };

    [Fact]
    public void It_learns_a_tag_that_depends_on_a_distant_word_on_either_side()
    {
        string[] shapes = ["if/O {0} so/A", "as/O {0} so/B", "so/A {0} then/O", "so/B {0} too/O"];
        var corpus = CorpusOf(
            from i in Enumerable.Range(0, 30)
            from shape in shapes
            select string.Format(null, shape, string.Join(' ', Times(1 + (i % 6), "x/O")))
        );
        Assert.Equal(1, Tagger.Train(corpus, Small with { Hidden = 64 }).Evaluate(corpus).Accuracy);
    }

    [Fact]
    public void It_stops_once_dev_has_not_risen_for_ten_rounds_and_keeps_the_best()
    {
        var (model, rounds) = Watch(Samples, Small with { Dev = HeldOut, Iterations = 200 });
        var best = rounds.MaxBy(round => (round.DevScore, round.Iteration));

        Assert.Equal(best.Iteration + 10, rounds[^1].Iteration);
        Assert.Contains($"kept round {best.Iteration}", rounds[^1].Note);
        Assert.Equal(best.DevScore, model.Reloaded().Evaluate(HeldOut).Score);
    }

    [Fact]
    public void Of_rounds_that_tie_on_dev_the_last_is_kept_and_a_tie_stops_nothing()
    {
        var (_, rounds) = Watch(CorpusOf("a/X b/Y"), Small with { Dev = CorpusOf("a/Z"), Iterations = 15 });
        Assert.EndsWith("the cap of 15 rounds; kept round 15", rounds[^1].Note);
    }

    [Fact]
    public void A_model_to_start_from_is_kept_if_no_round_does_as_well_on_dev()
    {
        var (right, wrong) = (CorpusOf(Times(50, "a/X b/Y")), CorpusOf(Times(2000, "a/Y b/X")));
        var first = Tagger.Train(right, Small with { LearningRate = 0.02 });
        var options = Small with { From = first, Dev = right, Iterations = 2, LearningRate = 0.1 };
        var (second, rounds) = Watch(wrong, options);

        Assert.All(rounds, round => Assert.Equal(0, round.DevScore));
        Assert.EndsWith("kept round 0", rounds[^1].Note);
        Assert.Equal("X Y", second.TagsOf("a b"));
    }

    [Fact]
    public void An_encoders_rows_are_in_a_file_that_its_runner_closes()
    {
        List<FileStream> opened = [];
        using (var scratch = new TemporaryFiles())
        {
            var inputs = new TrainingInputs(null, null) { Encoder = new LookAheadEncoder(), OpenScratch = Open };
            var trainer = (Small with { Iterations = 1 }).CreateTrainer(inputs);
            ThreadRunner.Run(HeldOut.Input, trainer, threads: 1, null, null, default);
            Assert.NotEqual(0, Assert.Single(opened).Length);

            FileStream Open()
            {
                opened.Add(scratch.Open());
                return opened[^1];
            }
        }

        Assert.False(opened[0].CanRead);
    }

    [Fact]
    public void Training_goes_on_from_a_model_with_new_words_and_keeps_its_design()
    {
        var first = Tagger.Train(Samples, Small with { Iterations = 6 }).Reloaded();
        var more = CorpusOf(Times(20, "The/DET zorply/NOUN left/VERB"));
        var second = Tagger.Train(
            more,
            new TrainOptions
            {
                From = first,
                Iterations = 2,
                LearningRate = 0.002,
            }
        );

        Assert.Equal("DET NOUN VERB", second.TagsOf("The zorply left"));
        Assert.InRange(second.Evaluate(HeldOut).Accuracy, first.Evaluate(HeldOut).Accuracy - 0.1, 1);
        Assert.Contains("`hidden`", Refusal(more, new() { From = first, Hidden = 32 }));
        Assert.Contains("NEW", Refusal(CorpusOf("a/NEW"), new() { From = first }));
        Assert.Contains("`teacher`", Refusal(more, Small with { From = Tagger.Train(more) }));
    }

    [Fact]
    public void An_encoder_reads_each_sentence_once_however_many_rounds_there_are()
    {
        var encoder = new LookAheadEncoder();
        var options = Small with { Dev = HeldOut, Iterations = 4, ShardSize = 500, Threads = 1 };
        Tagger.Train(Samples, options with { Encoder = new Tagger(new EncoderModel(encoder)) });

        var sentences = Samples.Sentences().Concat(HeldOut.Sentences());
        Assert.Equal(sentences.DistinctBy(sentence => string.Join(' ', sentence.Tokens)).Count(), encoder.Sentences);
    }

    [Fact]
    public void Marginals_are_as_sure_as_they_are_right_on_tags_that_are_partly_chance()
    {
        // A margin makes the network itself far too sure.
        var (random, options) = (new Random(1), Small with { Margin = 3, Iterations = 4 });
        var model = Tagger.Train(Corpus.From(RandomSentences(random, 8000, "X", "Y")), options);
        var tokens = RandomSentences(random, 2000, "X", "Y")
            .SelectMany(gold => model.Tag(gold, new() { Marginals = true }).Marginals.Zip(gold.Tags))
            .Select(token => (Best: token.First.MaxBy(tag => tag.Value), Gold: token.Second));

        Assert.InRange(((LstmModel)model.Model).Scale, 0.2, 0.9);
        Assert.InRange(tokens.Average(token => token.Best.Value - (token.Best.Key == token.Gold ? 1 : 0)), -0.04, 0.04);
    }

    [Fact]
    public void A_sentence_of_thousands_of_words_is_learnt_and_tagged()
    {
        var sentence = Parse(string.Join(' ', Times(900, "a/X b/Y b/Z")));
        var model = Tagger.Train(Corpus.From([sentence]), Small with { LearningRate = 0.02 });
        Assert.Equal(sentence.Tags, model.Tag(sentence.Tokens));
    }

    [Fact]
    public void Options_of_another_family_are_refused_by_name()
    {
        var encoder = new Tagger(new EncoderModel(new LookAheadEncoder()));
        Assert.Contains("`l2`", Refusal(Samples, Small with { L2 = 1 }));
        Assert.Contains("`encoder`", Refusal(Samples, new() { Kind = ModelKind.Crf, Encoder = encoder }));
        Assert.Contains("no encoder", Refusal(Samples, Small with { Encoder = Tagger.Train(Samples) }));
    }

    private static string Refusal(Corpus corpus, TrainOptions options) =>
        Assert.ThrowsAny<HmmException>(() => Tagger.Train(corpus, options)).Message;
}
