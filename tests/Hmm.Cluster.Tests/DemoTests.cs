namespace Hmm.ClusterTests;

public sealed class DemoTests
{
    [Fact]
    public void The_demo_counts_runs_em_learns_vectors_and_tags_as_sharded_jobs()
    {
        string output = Tool.Run("demo").Succeeded();

        Assert.All(["train", "em", "vectors", "tag"], kind =>
            Assert.Matches($@"\n\d +{kind} +succeeded .* [2-9]/[2-9] ", output)
        );
        Assert.Matches("neighbour +cosine", output);
    }
}
