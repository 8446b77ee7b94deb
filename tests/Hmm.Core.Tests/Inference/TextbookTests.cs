using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Inference;

public class TextbookTests
{
    private static readonly Tagger TwoState = Textbook("two-state.json");

    [Fact]
    public void Janet_will_back_the_bill_though_back_alone_is_an_adverb()
    {
        var janet = Textbook("janet.json");
        var tagged = janet.Tag(Parse("Janet will back the bill"));
        Assert.Equal(["NNP", "MD", "VB", "DT", "NN"], tagged.Tags);
        Assert.Equal(2.0136, Math.Exp(tagged.LogProbability) * 1e15, 4);
        Assert.Equal("RB", janet.TagsOf("back"));
    }

    [Fact]
    public void The_stop_is_a_factor_of_the_joint_probability() =>
        AssertClose(0.00288, Math.Exp(Textbook("flour.json").Score(Parse("flour/V pan/N"))), 1e-15);

    [Fact]
    public void Two_states_give_the_known_likelihood_paths_and_marginals()
    {
        var tagged = TwoState.Tag(Parse("x y x"), new TagOptions { Marginals = true, Nbest = 20 });
        AssertClose(0.10893, Math.Exp(TwoState.Score(Parse("x y x"))));
        Assert.Equal(8, tagged.Nbest.Count);
        Assert.Equal(
            [("ABA", 0.046656), ("AAA", 0.023814), ("ABB", 0.015552)],
            tagged
                .Nbest.Take(3)
                .Select(path => (string.Concat(path.Tags), Math.Round(Math.Exp(path.LogProbability), 9)))
        );
        Assert.Equal([0.810521, 0.259708, 0.792344], tagged.Marginals.Select(token => Math.Round(token["A"], 6)));
    }

    [Fact]
    public void A_kept_tag_steers_the_rest()
    {
        Assert.Equal("A A A", TwoState.TagsOf("x y/A x", new TagOptions { KeepTags = true }));
        AssertClose(0.02829, Math.Exp(TwoState.Score(Parse("x y/A x"))));
    }

    [Fact]
    public void A_hundred_thousand_tokens_do_not_underflow()
    {
        var sentence = new Sentence([.. Times(100_000, "y")]);
        var tagged = TwoState.Tag(sentence, new TagOptions { Marginals = true });
        Assert.Equal(["B"], tagged.Tags.Distinct());
        AssertClose(Math.Log(0.4 * 0.8) + (99_999 * Math.Log(0.6 * 0.8)), tagged.LogProbability);
        Assert.InRange(TwoState.Score(sentence), tagged.LogProbability, -60_000);
        Assert.InRange(tagged.Marginals[50_000]["B"], 0.9, 1);
    }

    [Theory]
    [InlineData("flour zorp", "state emits \"zorp\"")]
    [InlineData("pan flour", "gets past \"flour\"")]
    public void An_impossible_sentence_is_refused_by_the_word_at_fault(string sentence, string message)
    {
        var flour = Textbook("flour.json");
        Assert.Contains(message, Assert.Throws<HmmException>(() => flour.TagsOf(sentence)).Message);
        Assert.Equal(double.NegativeInfinity, flour.Score(Parse(sentence)));
    }

    [Fact]
    public void A_markov_chain_is_the_hmm_whose_states_emit_themselves()
    {
        var weather = FromJson(
            """
            { "start": {"sun": 0.5, "rain": 0.5},
              "transitions": {"sun": {"sun": 0.8, "rain": 0.2}, "rain": {"sun": 0.4, "rain": 0.6}},
              "emissions": {"sun": {"sun": 1}, "rain": {"rain": 1}} }
            """
        );
        AssertClose(0.5 * 0.8 * 0.2, Math.Exp(weather.Score(Parse("sun sun rain"))));
    }
}
