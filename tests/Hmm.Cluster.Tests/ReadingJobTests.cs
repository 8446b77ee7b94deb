namespace Hmm.ClusterTests;

[Collection(Services.Collection)]
public sealed class ReadingJobTests(SharedCluster shared) : IClassFixture<SharedCluster>
{
    private static readonly string Machine = Repository.Sample("machine.csv");

    private readonly string model = Work.NewName();

    private Cluster Cluster => shared.Get(() => Cluster.Distributed(workers: 2));

    [Theory]
    [InlineData("train --states-per-tag 2 --mixtures 2 --iterations 3")]
    [InlineData("train --kind crf --iterations 3")]
    [InlineData("em --states 2..3 --covariance full --iterations 2")]
    public void Workers_give_the_bytes_and_tags_of_one_thread(string command)
    {
        using var folder = new TemporaryFolder();
        string[] call = [.. command.Split(' '), Machine, "--observe", "temperature,vibration", "--shard-size", "100"];
        Tool.Run([.. call, "-m", folder["local.hmm"], "--threads", "1"]).Succeeded();
        Cluster.Hmm([.. call, "-m", model]).Succeeded();
        Cluster.Hmm("models", "pull", model, "-o", folder["pulled.hmm"]).Succeeded();

        Assert.Equal(File.ReadAllBytes(folder["local.hmm"]), File.ReadAllBytes(folder["pulled.hmm"]));
        Assert.Equal(
            Tool.Run("tag", "-m", folder["local.hmm"], Machine).Succeeded(),
            Cluster.Hmm("tag", "-m", model, Machine, "--shard-size", "100").Succeeded()
        );
    }

    [Fact]
    public async Task A_model_of_readings_is_in_the_tables_and_on_the_tagging_route()
    {
        Cluster.Hmm("train", "-m", model, Machine, "--observe", "temperature,vibration").Succeeded();
        double?[][][] sentences = [[[21, 0.3], [null, 2.2]]];
        var answer = Cluster.Post($"/v1/models/{model}/tag", new { sentences });
        object[] mean = Cluster.Sql(
            "SELECT weight FROM weights JOIN model_versions v ON v.id = version_id "
                + $"WHERE v.model = '{model}' AND tag = 'idle' AND feature = 'mean[temperature]'"
        );

        Assert.Contains("""["idle","running"]""", await answer.Content.ReadAsStringAsync());
        Assert.InRange((double)Assert.Single(mean), 20.8, 21.2);
    }
}
