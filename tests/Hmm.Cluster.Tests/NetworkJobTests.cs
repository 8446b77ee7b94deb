namespace Hmm.ClusterTests;

[Collection(Services.Collection)]
public sealed class NetworkJobTests(SharedCluster shared) : IClassFixture<SharedCluster>, IDisposable
{
    private readonly TemporaryFolder folder = new();
    private readonly string model = Work.NewName();

    private Cluster Cluster => shared.Get(() => Cluster.Distributed(workers: 2));

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task An_imported_network_is_served_and_tags_in_bulk_as_one_thread_does()
    {
        string export = new TinyNetwork().Write(folder["export"]);
        Tagger.Import(export).Save(folder["local.hmm"]);
        Assert.Equal($"{model}@1\n", Cluster.Hmm("import", "-m", model, export).Succeeded());

        string[] tag = ["tag", Work.Dev, "--marginals", "--shard-size", "100"];
        Assert.Equal(
            Tool.Run([.. tag, "-m", folder["local.hmm"], "--threads", "1"]).Succeeded(),
            Cluster.Hmm([.. tag, "-m", model]).Succeeded()
        );
        string[][] sentences = [["Mira", "left", "Oslo"]];
        var answer = Cluster.Post($"/v1/models/{model}/tag", new { sentences });
        Assert.Contains("""["B-PER","O","B-LOC"]""", await answer.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_pushed_network_that_names_another_file_is_refused()
    {
        // The graph's name becomes a tensor of the same length, whose data is elsewhere.
        Tagger.Import(new TinyNetwork().Write(folder["export"])).Save(folder["local.hmm"]);
        byte[] file = File.ReadAllBytes(folder["local.hmm"]);
        byte[] tensor = TinyNetwork.Field(5, TinyNetwork.Field(2, 1), TinyNetwork.Field(14, 1));
        tensor.CopyTo(file, file.AsSpan().IndexOf(TinyNetwork.Field(2, "tiny")));
        BitConverter.TryWriteBytes(file.AsSpan(^8), System.IO.Hashing.XxHash64.HashToUInt64(file.AsSpan(..^8)));

        var answer = Cluster.Post($"/v1/models/{model}/versions", new ByteArrayContent(file));
        Assert.InRange((int)answer.StatusCode, 400, 499);
        Assert.Contains("another file", await answer.Content.ReadAsStringAsync());
    }
}
