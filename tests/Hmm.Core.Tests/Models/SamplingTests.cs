using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Models;

public class SamplingTests
{
    [Theory]
    [InlineData(ModelKind.Bigram)]
    [InlineData(ModelKind.Trigram)]
    public void Sentences_come_as_often_as_their_joint_probability_says(ModelKind kind)
    {
        const int Draws = 20_000;
        var model = Tagger.Train(
            CorpusOf([.. Times(5, "a/X b/Y"), .. Times(3, "b/Y"), .. Times(4, "a/Y a/X b/X"), "b/X"]),
            new TrainOptions { Kind = kind }
        );
        var drawn = model
            .Sample(seed: 1)
            .Take(Draws)
            .CountBy(s => string.Join(' ', s.Tokens.Zip(s.Tags, (word, tag) => $"{word}/{tag}")));
        Assert.All(drawn.OrderByDescending(sentence => sentence.Value).Take(6), sentence =>
        {
            double expected = Draws * Math.Exp(model.Score(Parse(sentence.Key)));
            Assert.InRange(sentence.Value, expected - (4 * Math.Sqrt(expected)), expected + (4 * Math.Sqrt(expected)));
        });
    }

    [Fact]
    public void A_seed_repeats_and_a_model_without_a_stop_takes_its_length()
    {
        string Draw(int seed) => string.Concat(Textbook("two-state.json").Sample(seed, length: 30).First().Tokens);
        Assert.Equal(30, Draw(1).Length);
        Assert.Equal(Draw(1), Draw(1));
        Assert.NotEqual(Draw(1), Draw(2));
    }
}
