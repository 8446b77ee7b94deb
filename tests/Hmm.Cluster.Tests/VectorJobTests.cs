using Hmm.Contracts;

namespace Hmm.ClusterTests;

[Collection(Services.Collection)]
public sealed class VectorJobTests(SharedCluster shared) : IClassFixture<SharedCluster>, IDisposable
{
    private readonly TemporaryFolder folder = new();

    private Cluster Cluster => shared.Get(() => Cluster.Distributed(workers: 2));

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Workers_make_and_use_vectors_with_the_bytes_of_one_thread()
    {
        string vectors = Same("vectors.hmm", ["vectors", "--dimensions", "16", "--classes", "8,32"]);
        string[] local = ["--vectors", folder["vectors.hmm"]];
        string[] crf = ["train", "--kind", "crf", "--iterations", "2"];
        Same("crf.hmm", [.. crf, "--templates", folder.Write("templates", "cluster2[2]")], local, local);
        Same("em.hmm", ["em", "--states", "4", "--iterations", "2"], local, ["--vectors", vectors]);

        var expected = Tagger.Load(folder["vectors.hmm"]).Neighbours("the", 3);
        var found = Cluster.Client.Get<NeighboursInfo>($"models/{vectors}/neighbours?word=the&count=3");
        Assert.Equal(expected, found.Neighbours.Select(near => KeyValuePair.Create(near.Word, near.Cosine)));
        Assert.Equal(expected, Tagger.Load(folder["crf.hmm"]).Neighbours("the", 3));
    }

    /// <summary>Trains here into a file, and on the cluster, and holds the two to the same bytes.</summary>
    /// <returns>The model's name on the cluster.</returns>
    private string Same(string file, string[] command, string[] here = null, string[] there = null)
    {
        string model = Work.NewName();
        string[] call = [.. command, Work.Train, "--shard-size", "700"];
        Tool.Run([.. call, .. here ?? [], "-m", folder[file], "--threads", "1"]).Succeeded();
        Cluster.Hmm([.. call, .. there ?? [], "-m", model]).Succeeded();
        var version = Cluster.Client.Get<ModelInfo>($"models/{model}").Versions[0];
        Assert.Equal(File.ReadAllBytes(folder[file]), Cluster.Result(version.Job.Value));
        return model;
    }
}
