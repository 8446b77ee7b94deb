using Hmm.Contracts;

namespace Hmm.ClusterTests.InPlace;

/// <summary>Training on files where they lie.</summary>
public sealed class TrainingTests(Place place) : IClassFixture<Place>
{
    private readonly string root = place.NewFolder();

    [Theory]
    [InlineData("train", "--shard-size", "1000")]
    [InlineData("train", "--kind", "memm", "--iterations", "2", "--shard-size", "50000")]
    [InlineData("em", "--states", "4", "--iterations", "2")]
    public void A_model_has_the_bytes_of_the_local_command(params string[] command)
    {
        Directory.CreateDirectory($"{root}/in");
        File.WriteAllBytes($"{root}/in/a.tsv.gz", Corpora.Gzip(Corpora.Columns(4_000, seed: 1)));
        File.WriteAllText($"{root}/in/b.tsv", "");
        File.WriteAllText($"{root}/in/c.tsv", Corpora.Columns(9_000));
        File.WriteAllText($"{root}/in/d.tsv", Corpora.Columns(10, seed: 2));
        File.Copy(Work.Dev, $"{root}/held.conllu");
        string name = Work.NewName();
        Tool.Run([.. command, "-m", $"{root}/local.hmm", $"{root}/in", "--dev", Work.Dev]).Succeeded();

        string[] addresses = [$"file://{root}/in/", "--dev", $"file://{root}/held.conllu"];
        place.Cluster.Hmm([.. command, "-m", name, .. addresses]).Succeeded();

        var version = place.Cluster.Client.Get<ModelInfo>($"models/{name}").Versions[0];
        Assert.Equal(File.ReadAllBytes($"{root}/local.hmm"), place.Cluster.Result(version.Job.Value));
        Assert.NotNull(version.DevScore);
        Assert.Equal(0, place.Cluster.Count("splits") + place.Cluster.Count("results") + place.Cluster.Count("chunks"));
        Wait.Until(() => Directory.GetFiles(place.Store).Length == 0);
    }

    [Fact]
    public void A_student_of_text_in_place_has_the_bytes_of_the_local_command()
    {
        Directory.CreateDirectory($"{root}/in");
        File.WriteAllBytes($"{root}/in/a.jsonl.gz", Corpora.Gzip(Corpora.Documents(200)));
        File.WriteAllText($"{root}/in/b.jsonl", Corpora.Documents(300));
        File.WriteAllBytes($"{root}/teacher.hmm", Work.CountModel);
        string[] train = ["train", Work.Dev, "--teacher", $"{root}/teacher.hmm", "--shard-size", "2000", "--untagged"];
        string name = Work.NewName();
        Tool.Run([.. train, $"{root}/in", "-m", $"{root}/local.hmm"]).Succeeded();

        place.Cluster.Hmm([.. train, $"file://{root}/in/", "-m", name]).Succeeded();

        var version = place.Cluster.Client.Get<ModelInfo>($"models/{name}").Versions[0];
        Assert.Equal(File.ReadAllBytes($"{root}/local.hmm"), place.Cluster.Result(version.Job.Value));
    }

    [Fact]
    public void Vectors_have_the_bytes_of_the_local_command()
    {
        Directory.CreateDirectory($"{root}/in");
        File.WriteAllBytes($"{root}/in/a.jsonl.gz", Corpora.Gzip(Corpora.Documents(2_000)));
        File.WriteAllText($"{root}/in/b.jsonl", Corpora.Documents(3_000));
        string[] command = ["vectors", "--dimensions", "8", "--classes", "8", "--words", "200", .. Corpora.Small];
        string name = Work.NewName();
        Tool.Run([.. command, "-m", $"{root}/local.hmm", $"{root}/in"]).Succeeded();
        place.Cluster.Hmm([.. command, "-m", name, $"file://{root}/in/"]).Succeeded();

        var version = place.Cluster.Client.Get<ModelInfo>($"models/{name}").Versions[0];
        Assert.Equal(File.ReadAllBytes($"{root}/local.hmm"), place.Cluster.Result(version.Job.Value));
    }

    [Fact]
    public void Training_and_held_out_files_are_read_as_one_only_if_each_is_named()
    {
        Array.ForEach(["train", "dev"], name => File.WriteAllText($"{root}/{name}.tsv", Corpora.Columns(10)));
        string[] train = ["train", "-m", Work.NewName()];
        Assert.Contains("different splits", place.Cluster.Hmm([.. train, $"file://{root}/"]).Failed());
        place.Cluster.Hmm([.. train, $"file://{root}/train.tsv", $"file://{root}/dev.tsv"]).Succeeded();
    }

    [Fact]
    public void Empty_files_alone_are_no_corpus()
    {
        File.WriteAllText($"{root}/a.tsv", "\n");
        Assert.Contains("no sentences", place.Cluster.Hmm("train", "-m", "none", $"file://{root}/").Failed());
    }
}
