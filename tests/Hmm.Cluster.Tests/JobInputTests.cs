using Hmm.Contracts;

namespace Hmm.ClusterTests;

[Collection(Services.Collection)]
public sealed class JobInputTests
{
    [Fact]
    public void Nothing_that_an_unfinished_job_reads_can_be_deleted_and_without_it_there_is_no_retry()
    {
        // With no worker, the job cannot end.
        using var cluster = Cluster.Distributed(workers: 0);
        var folder = cluster.Folder;
        string[] corpora = ["gold", "text", "dev"];
        string[] ids = [.. corpora.Select(name => cluster.Upload(folder.Write(name, $"the/DET {name}/NOUN\n")))];
        Tagger
            .ImportEncoder(new TinyNetwork { Output = "last_hidden_state" }.Write(folder["encoder"]))
            .Save(folder["e"]);
        Tagger.LearnVectors(Corpus.Open(Work.Dev), new() { Dimensions = 4, Classes = [2] }).Save(folder["v"]);
        Tagger.Train(Corpus.Open(Work.Dev)).Save(folder["t"]);
        string[] models = [.. "evt".Select(role => Push($"{role}"))];
        var request = new TrainingRequest<TrainOptions>("student", ids[0])
        {
            Options = new() { Kind = ModelKind.Lstm, Hidden = 16 },
            Untagged = ids[1],
            Dev = ids[2],
            Encoder = models[0],
            Vectors = models[1],
            Teacher = models[2],
        };

        long id = cluster.Client.Post<JobInfo>("jobs/train", request).Id;
        string[] paths = [.. ids.Select(corpus => $"corpora/{corpus}"), .. models.Select(name => $"models/{name}")];
        Assert.All(paths, path => Assert.StartsWith("A job is", Refusal(() => cluster.Client.Delete(path))));

        cluster.Client.Post<JobInfo>($"jobs/{id}/cancel");
        cluster.Client.Delete($"models/{models[2]}");
        Assert.Contains("has been deleted", Refusal(() => cluster.Client.Post<JobInfo>($"jobs/{id}/retry")));

        string Push(string role)
        {
            using var file = new ByteArrayContent(File.ReadAllBytes(folder[role]));
            cluster.Client.Post<VersionInfo>($"models/{role}/versions", file);
            return role;
        }

        static string Refusal(Action call) => Assert.ThrowsAny<HmmException>(call).Message;
    }
}
