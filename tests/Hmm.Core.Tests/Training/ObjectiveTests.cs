using Hmm.Models.Tabular;
using Hmm.Primitives;
using Hmm.Training.Linear;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Training;

/// <summary>What the trainers' figures add up to.</summary>
public class ObjectiveTests
{
    [Fact]
    public void Each_state_emits_with_a_total_of_one_under_the_prior()
    {
        var model = (TabularModel)Tagger.Learn(CorpusOf("a b a", "b a"), new EmOptions { States = 2 }).Model;
        var table = model.Emissions.Probabilities;
        Assert.All(model.Tags.All, state =>
            AssertClose(1, Distribution.Sum([.. table.Cells().Where(c => c.Column == state).Select(c => c.Value)]))
        );
    }

    /// <summary>With no weights, a token's loss is -log of the right tag's share once its score is lowered.</summary>
    [Theory]
    [InlineData("X", "Y", 2, 2)]
    [InlineData("B-X", "O", 3.2, 1.2)]
    public void The_margin_is_taken_off_the_right_tags_score(string one, string other, double ofOne, double ofOther)
    {
        var (round, shard) = LinearTests.FirstGradientRound(ModelKind.Memm, [Parse($"a/{one}"), Parse($"a/{other}")]);
        var zeros = new GradientRound(new(ModelKind.Memm, Margin: 2), round.Problem, new float[round.Weights.Length]);
        double expected = Math.Log(1 + Math.Exp(ofOne)) + Math.Log(1 + Math.Exp(ofOther));
        AssertClose(expected, ((Loss)zeros.Map(shard, default)).Value, 1e-5);
    }

    [Fact]
    public void The_loss_is_that_of_every_shard()
    {
        var options = new TrainOptions { Kind = ModelKind.Memm, Iterations = 0 };
        options = options with { From = Tagger.Train(Samples, options) };
        AssertClose(Likelihood(null), Likelihood(500), 1e-5);

        double Likelihood(int? shardSize) =>
            Watch(Samples, options with { ShardSize = shardSize }).Rounds[0].LogLikelihood.Value;
    }

    [Theory]
    [InlineData(ModelKind.Crf, null)]
    [InlineData(ModelKind.Crf, 1000)]
    [InlineData(ModelKind.Memm, 1000)]
    public void The_stochastic_passes_end_near_the_optimum(ModelKind kind, int? shardSize)
    {
        var rounds = Watch(Samples, new TrainOptions { Kind = kind, ShardSize = shardSize }).Rounds;
        Assert.InRange(rounds[0].Objective.Value / rounds[^1].Objective.Value, 1, 1.3);
    }
}
