using Hmm.Models.Tabular;
using Hmm.Primitives;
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

    /// <summary>With one token, the loss is -log of the right tag's share once its score is lowered.</summary>
    [Fact]
    public void The_margin_is_taken_off_the_right_tags_score()
    {
        double plain = Math.Exp(StartingLikelihood(CorpusOf("a/X", "a/Y"), margin: 0, shardSize: null) / 2);
        double lowered = plain * Math.Exp(-2) / ((plain * Math.Exp(-2)) + 1 - plain);
        AssertClose(2 * Math.Log(lowered), StartingLikelihood(CorpusOf("a/X", "a/Y"), 2, null), 1e-4);
    }

    [Fact]
    public void The_loss_is_that_of_every_shard() =>
        AssertClose(StartingLikelihood(Samples, 0, shardSize: null), StartingLikelihood(Samples, 0, 500), 1e-5);

    private static double StartingLikelihood(Corpus corpus, double margin, int? shardSize)
    {
        var options = new TrainOptions { Kind = ModelKind.Memm, Margin = margin, ShardSize = shardSize };
        return Watch(corpus, options with { Iterations = 0 }).Rounds[0].LogLikelihood.Value;
    }
}
