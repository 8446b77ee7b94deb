using System.Text.Json.Nodes;

namespace Hmm.ClusterTests;

/// <summary>Documents, containers and annotation give on a server what they give locally.</summary>
public sealed class DocumentTests(SharedCluster shared) : IClassFixture<SharedCluster>
{
    private Cluster Cluster => shared.Get(() => Cluster.Embedded());

    [Fact]
    public void Each_output_in_a_folder_has_the_bytes_of_the_local_one()
    {
        var (name, file) = Train(Input("tagged/offsets-spans.jsonl"));
        string[] inputs =
        [
            Input("documents/types.parquet"),
            Input("documents/rows.csv"),
            Input("tagged/array.json"),
            Input("tagged/packed.zip"),
            Cluster.Folder.Write("empty.jsonl", ""),
            Cluster.Folder.Write("bad.jsonl", string.Concat(Enumerable.Repeat("{\"text\": \"Holt left.\"}\n{\n", 9))),
        ];
        string[] options = [.. inputs, "--skip-invalid", "--shard-size", "7", "-o"];

        Tool.Run(["tag", "-m", file, .. options, Cluster.Folder["here"] + "/"]).Succeeded();
        Cluster.Hmm(["tag", "-m", name, .. options, Cluster.Folder["there"] + "/"]).Succeeded();

        Assert.All(inputs.Select(Path.GetFileName), output =>
            Assert.Equal(Read("here", output), Read("there", output))
        );

        byte[] Read(string folder, string output) => File.ReadAllBytes(Path.Join(Cluster.Folder[folder], output));
    }

    [Fact]
    public void The_spans_of_running_text_have_their_offsets_and_their_text()
    {
        using var answer = Cluster.Post(
            $"/v1/models/{Train(Input("tagged/standoff")).Name}/tag",
            new { text = "Holt slept." }
        );
        Assert.Equal(
            """[{"type":"PER","start":0,"end":1,"offsets":[0,4],"text":"Holt"}]""",
            JsonNode.Parse(answer.Content.ReadAsStream())["sentences"][0]["spans"].ToJsonString()
        );
    }

    private static string Input(string name) => Path.Join(Repository.Root, "tests", "Inputs", name);

    /// <summary>Trains in both places, which must give the same model.</summary>
    private (string Name, string File) Train(string corpus)
    {
        string name = Work.NewName();
        Tool.Run("train", "-m", Cluster.Folder[name], corpus).Succeeded();
        Cluster.Hmm("train", "-m", name, corpus).Succeeded();
        Cluster.Hmm("models", "pull", name, "-o", Cluster.Folder[$"{name}.hmm"]).Succeeded();
        Assert.Equal(File.ReadAllBytes(Cluster.Folder[name]), File.ReadAllBytes(Cluster.Folder[$"{name}.hmm"]));
        return (name, Cluster.Folder[name]);
    }
}
