using Hmm.Core.Tests.Training;
using Hmm.Data;
using Hmm.Models;
using Hmm.Training;
using Hmm.Training.Vectors;
using static Hmm.Core.Tests.Fixtures;
using static Hmm.Core.Tests.Vectors.Language;

namespace Hmm.Core.Tests.Vectors;

public class VectorTrainingTests
{
    [Fact]
    public void A_words_nearest_neighbour_keeps_the_same_company()
    {
        var words = Ours.Words.Take(100);
        Assert.InRange(words.Count(word => Ours.TagOf(word) == Ours.TagOf(Nearest(word))), 90, 100);

        static string Nearest(string word) => Ours.Vectors.Neighbours(word, 1)[0].Key;
    }

    [Fact]
    public void Threads_and_a_run_that_keeps_nothing_but_bytes_write_the_same_vectors()
    {
        var (text, options) = (Ours.Raw(600), Options with { ShardSize = 100, Words = 60 });
        byte[] one = Tagger.LearnVectors(text, options with { Threads = 1 }).Bytes();
        Assert.Equal(one, Tagger.LearnVectors(text, options with { Threads = 3 }).Reloaded().Bytes());
        Assert.Equal(one, ModelFile.ToBytes(RunnerTests.RunOnBytes(text, options)));
    }

    [Fact]
    public void The_counts_are_those_of_each_word_at_each_offset()
    {
        var text = RandomSentences(new Random(1), 200, "T");
        var (_, round, total) = Passes(Corpus.From(text), new VectorOptions { ShardSize = 70 });
        var (words, endings) = (round.Kept.Vocabulary.Words, round.Kept.Vocabulary.Endings);
        int block = words.Count + endings.Count + 1;
        var expected =
            from sentence in text
            from i in Enumerable.Range(0, sentence.Tokens.Count)
            from side in new[] { -1, 1, -2, 2 }.Index()
            let column = sentence.Tokens.ElementAtOrDefault(i + side.Item) is { } near ? words.Find(near) : block - 1
            group 1 by (words.Find(sentence.Tokens[i]), (side.Index * block) + column) into cell
            select (cell.Key, cell.Count());
        var found =
            from row in total.Rows.Index()
            from cell in row.Item
            where cell.Column < 4 * block
            select ((row.Index, (int)cell.Column), (int)cell.Count);
        Assert.Equal(expected.Order(), found.Order());
    }

    [Fact]
    public void The_statistics_stop_growing_while_the_text_and_its_vocabulary_grow()
    {
        var options = new VectorOptions { Words = 1000, ShardSize = 50_000 };
        Assert.All([300_000, 900_000], tokens =>
        {
            var random = new Random(1);
            var words = Enumerable.Range(0, tokens).Select(_ => $"w{(long)Math.Pow(1 - random.NextDouble(), -4)}");
            var text = Corpus.From([.. words.Chunk(20).Select(sentence => new Sentence(sentence))]);
            var (frequent, round, total) = Passes(text, options);
            Assert.InRange(frequent.Words.Count, 1000, 6000);
            Assert.Equal(1000, round.Kept.Counts.Length);
            Assert.InRange(total.Rows.Sum(row => row.Sum(cell => cell.Count)) / 6, 100_000, 170_000);
        });
    }

    [Fact]
    public void A_word_with_no_vector_goes_by_its_casing_then_its_ending_then_its_shape()
    {
        string[] stems = [.. Ours.Words.Take(60)];
        var text = stems.SelectMany(stem => Times(2, $"in Paris {stem}ing {stem.ToUpperInvariant()}Q"));
        var vectors = Tagger.LearnVectors(CorpusOf(text), Options).Model.Vectors;
        Assert.Equal("Paris", Entry("PARIS"));
        Assert.EndsWith("-ing⟩", Entry("zorping"));
        Assert.Equal(Entry("ZORP"), Entry("QUUX"));
        Assert.NotEqual(Entry("ZORP"), Entry("17"));

        string Entry(string word) => vectors.Vocabulary.Name(vectors.RowOf(word));
    }

    [Theory]
    [InlineData("a")]
    [InlineData("a a a a")]
    [InlineData("a b")]
    public void The_smallest_texts_give_vectors_that_taggers_take(string text)
    {
        var vectors = Tagger.LearnVectors(CorpusOf(text)).Reloaded();
        Assert.Equal("X Y", Tagger.Train(CorpusOf("a/X b/Y"), new() { Vectors = vectors }).TagsOf("a b"));
        var states = Tagger.Learn(CorpusOf("a b c", "c a"), new() { States = 2, Vectors = vectors }).Reloaded();
        Assert.True(double.IsFinite(states.Score(Parse("a zorp"))));
    }

    [Fact]
    public void Options_that_mean_nothing_for_vectors_are_refused() =>
        Assert.All(
            [Options with { Iterations = 2 }, Options with { Dev = HeldOut }, Options with { Dimensions = 0 }],
            options => Assert.Throws<OptionException>(() => Tagger.LearnVectors(Samples, options))
        );

    private static (FrequentWords, NeighbourRound, NeighbourCounts) Passes(Corpus text, VectorOptions options)
    {
        var trainer = options.CreateTrainer(new TrainingInputs(null, null));
        using var blocks = BlockSpool.Encode(text.Input, trainer.Selection, 1, default);
        var plan = ShardPlan.For(blocks.Tokens, options.ShardSize);
        var shards = Enumerable.Range(0, plan.Count).Select(i => blocks.Join(plan[i]));
        var frequent = (FrequentWords)Sum(trainer.Start());
        var second = (NeighbourRound)trainer.Update(trainer.Start(), frequent, default).Next;
        return (frequent, second, (NeighbourCounts)Sum(second));

        Statistics Sum(Round round) => SumTree.Sum(shards.Select(shard => round.Map(shard, default)), plan.Count);
    }
}
