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

    [Theory]
    [InlineData("bigram", true)]
    [InlineData("memm", false)]
    public void Rounds_asked_of_a_counted_model_are_told_of_once_here_and_on_a_server(string kind, bool told)
    {
        string[] rest = [Work.Dev, "--kind", kind, "--iterations", "1"];

        Exit[] exits =
        [
            Tool.Run(["train", "-m", Cluster.Folder[Work.NewName()], .. rest]),
            Cluster.Hmm(["train", "-m", Work.NewName(), .. rest]),
        ];
        Assert.All(
            exits,
            exit => Assert.Equal((0, told ? 1 : 0), (exit.Code, exit.Error.AsSpan().Count("--iterations does nothing")))
        );
    }

    [Fact]
    public void Threads_and_overwriting_are_told_of_where_they_do_nothing()
    {
        string name = Work.NewName();

        var job = Cluster.Hmm("train", "-m", name, Work.Dev, "--threads", "2");
        var tagged = Cluster.Hmm("tag", "-m", name, Work.Dev, "--overwrite");

        Assert.Equal((0, 0), (job.Code, tagged.Code));
        Assert.Contains("--threads does nothing", job.Error);
        Assert.Contains("--overwrite does nothing", tagged.Error);
        Assert.DoesNotContain("--threads", tagged.Error);
    }

    [Fact]
    public void A_local_file_that_the_servers_variable_hides_is_told_of()
    {
        string name = $"{Work.NewName()}.hmm";
        Tool.Run("train", "-m", Cluster.Folder[name], Work.Dev).Succeeded();

        Assert.Contains("since HMM_SERVER is set", Tag().Failed());
        Assert.DoesNotContain("HMM_SERVER", Tag("--server", Cluster.Url).Failed());
        Assert.NotEmpty(Tag("--server", "").Succeeded());

        Exit Tag(params string[] options)
        {
            var start = Tool.StartInfo(["tag", "-m", name, Work.Dev, .. options]);
            start.WorkingDirectory = Path.GetDirectoryName(Cluster.Folder[name]);
            start.Environment["HMM_SERVER"] = Cluster.Url;
            return Tool.Run(start);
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
