using Hmm.Contracts;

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
    public void A_network_teaches_an_lstm_with_an_encoder_in_one_job_and_the_version_says_so()
    {
        Tagger.Import(new TinyNetwork().Write(folder["export"])).Save(folder["teacher.hmm"]);
        string encoder = new TinyNetwork { Output = "last_hidden_state" }.Write(folder["encoder"]);
        string gold = folder.Write("gold.txt", "Holt/B-PER left/O Rome/B-LOC\nMira/B-PER Holt/I-PER left/O\n");
        string text = folder["text.jsonl"];
        File.WriteAllLines(text, Enumerable.Repeat("""{"text": "Mira left Oslo."}""", 30));
        string[] train = ["train", gold, "--kind", "lstm", "--hidden", "16", "--iterations", "5", "--shard-size", "40"];
        train = [.. train, "--encoder", encoder, "--untagged", text];
        Cluster.Hmm("models", "push", $"{model}-teacher", folder["teacher.hmm"]).Succeeded();

        Cluster.Hmm([.. train, "-m", model, "--teacher", $"{model}-teacher"]).Succeeded();
        Tool.Run([.. train, "-m", folder["local.hmm"], "--teacher", folder["teacher.hmm"]]).Succeeded();

        var version = Assert.Single(Cluster.Client.Get<ModelInfo>($"models/{model}").Versions);
        Assert.Equal(File.ReadAllBytes(folder["local.hmm"]), Cluster.Result(version.Job.Value));
        Assert.Equal(1, Cluster.Count($"jobs WHERE model LIKE '{model}%'"));
        Assert.Equal($"{model}-teacher@1", version.Teacher);
        Assert.StartsWith("120 tokens, by the network", version.ModelLabelled);
        Assert.Contains(version.ModelLabelled, Tool.Run("inspect", folder["local.hmm"]).Succeeded());
        Assert.Equal("B-PER O B-LOC O", Cluster.Tag(model, "Mira", "left", "Oslo", ".").Tags);
    }

    [Fact]
    public void A_taught_lstm_goes_on_to_the_same_bytes_after_every_process_is_killed()
    {
        var cluster = Cluster;
        Tagger.Train(Corpus.Open(Work.Train)).Save(folder["teacher.hmm"]);
        string[] train = ["train", Work.Dev, "--kind", "lstm", "--hidden", "16", "--iterations", "25"];
        train = [.. train, "--teacher", folder["teacher.hmm"], "--model-labelled", Work.Train, "--shard-size", "1000"];
        long id = long.Parse(cluster.Hmm([.. train, "-m", model, "--detach"]).Succeeded(), null);
        Wait.Until(() => cluster.Job(id).Round > 4);

        cluster.KillAll();
        Assert.Equal(1, cluster.Count($"jobs WHERE id = {id} AND state = 'Running'"));
        cluster.Started();

        Tool.Run([.. train, "-m", folder["local.hmm"]]).Succeeded();
        Assert.Equal(File.ReadAllBytes(folder["local.hmm"]), cluster.Result(id));
    }

    [Fact]
    public void Raw_text_that_is_given_as_model_labelled_is_sent_to_a_teacher_here_and_on_a_server()
    {
        string text = folder.Write("raw.txt", "Mira left Oslo\n");
        string[] train = ["train", Work.Dev, "--model-labelled", text];

        Assert.Contains("as --untagged, with a --teacher", Tool.Run([.. train, "-m", folder["local.hmm"]]).Failed());
        Assert.Contains("as --untagged, with a --teacher", Cluster.Hmm([.. train, "-m", model]).Failed());
        Assert.Contains("--format", Tool.Run("train", "-m", folder["local.hmm"], text).Failed());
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
