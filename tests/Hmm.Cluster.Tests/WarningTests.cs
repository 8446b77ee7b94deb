namespace Hmm.ClusterTests;

/// <summary>What is allowed but seldom meant is done, and told on standard error.</summary>
public sealed class WarningTests(SharedCluster shared) : IClassFixture<SharedCluster>
{
    private Cluster Cluster => shared.Get(() => Cluster.Embedded());

    [Theory]
    [InlineData(true)]
    [InlineData(false, "--column", "misc")]
    [InlineData(false, "--to", "slash")]
    [InlineData(false, "--marginals")]
    public void Keeping_other_tags_in_upos_is_told_on_a_server_as_it_is_locally(bool told, params string[] options)
    {
        const string Warning = "so these go into misc";
        string name = Work.NewName();
        string file = Cluster.Folder[name];
        Tool.Run("train", "-m", file, Repository.Sample("entities-dev.txt")).Succeeded();
        Cluster.Hmm("models", "push", name, file).Succeeded();

        Exit[] exits =
        [
            Tool.Run(["tag", "-m", file, Work.Dev, .. options]),
            Cluster.Hmm(["tag", "-m", name, Work.Dev, .. options]),
            Cluster.Hmm(["tag", "-m", name, Work.Dev, .. options, "--detach"]),
        ];
        Assert.All(exits, exit => Assert.Equal((0, told), (exit.Code, exit.Error.Contains(Warning))));
    }

    [Fact]
    public void Options_that_cannot_change_a_stored_corpus_are_named()
    {
        string stored = $"corpus:{Cluster.Upload(Work.Train)}";

        Assert.Contains("--format and --encoding cannot", Train(stored, "--format", "slash", "--encoding", "utf-16"));
        Assert.Contains("--skip-invalid cannot", Train(stored, Work.Dev, "--skip-invalid"));
        Assert.DoesNotContain("cannot", Train(stored, "--column", "upos"));

        string Train(params string[] arguments)
        {
            var exit = Cluster.Hmm(["train", "-m", Work.NewName(), .. arguments]);
            exit.Succeeded();
            return exit.Error;
        }
    }

    [Fact]
    public void A_server_with_a_tagging_key_alone_says_what_it_cannot_do()
    {
        using var tagging = Cluster.Embedded("HMM_TAG_KEY=the-tagging-key");

        tagging.Coordinator.Says("no full key");
        Assert.DoesNotContain("no full key", Cluster.Coordinator.Log);
    }
}
