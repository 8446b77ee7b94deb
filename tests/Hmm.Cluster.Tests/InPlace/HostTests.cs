using Hmm.Contracts;

namespace Hmm.ClusterTests.InPlace;

/// <summary>What depends on there being several hosts.</summary>
[Collection(Services.Collection)]
public sealed class HostTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_worker_touches_nothing_by_default_and_spares_a_file_that_came_while_the_job_waited()
    {
        using var cluster = Cluster.Distributed(workers: 0, $"Hmm__Allow=file://{folder.Root}");
        cluster.PushConstant("pos", "A");
        var request = new TaggingRequest<TagOptions>("pos", $"file://{folder.Write("a.txt", "x\n")}");
        long id = cluster.Client.Post<JobInfo>("jobs/tag", request with { Output = $"file://{folder["out"]}" }).Id;
        var worker = cluster.AddWorker(1, "Hmm__Allow=");
        Assert.Contains("`allow`", cluster.Ended(id).Error);

        worker.Kill();
        folder.Write("out", "mine");
        cluster.AddWorker();
        cluster.Client.Post<JobInfo>($"jobs/{id}/retry");
        Assert.Contains("exists already", cluster.Ended(id).Error);
        Assert.Equal("mine", File.ReadAllText(folder["out"]));
    }

    [Fact]
    public async Task Of_jobs_that_come_at_once_for_one_place_only_one_is_taken()
    {
        using var cluster = Cluster.Distributed(workers: 0, $"Hmm__Allow=file://{folder.Root}");
        cluster.PushConstant("pos", "A");
        var request = new TaggingRequest<TagOptions>("pos", $"file://{folder.Write("a.txt", "x\n")}");
        string[] outputs = ["out/", "out/", "out/", "out/sub/", "out/sub/", "out/sub/a"];

        var answers = await Task.WhenAll(
            outputs.Select(output =>
                Task.Run(() => cluster.Post("/v1/jobs/tag", request with { Output = $"file://{folder[output]}" }))
            )
        );

        Assert.Equal([202, 409, 409, 409, 409, 409], answers.Select(answer => (int)answer.StatusCode).Order());
    }

    [Fact]
    public void A_value_whose_worker_died_before_recording_it_is_swept_and_an_unsaved_optimiser_is_replayed()
    {
        using var cluster = Cluster.Distributed(workers: 2, $"Hmm__Store=file://{folder["store"]}");
        var crf = Work.Count with { Kind = ModelKind.Crf, Iterations = 16 };
        long id;

        // The optimiser begins after 23 passes, and its state is soon too large to save in each.
        using (var trap = Trap.Storing(cluster, "crf", round: 32))
        {
            id = cluster.StartCount("crf", crf);
            trap.Caught(2);
            Assert.InRange((int)cluster.Sql("SELECT saved_round FROM checkpoints")[0], 2, 30);
            string holder = (string)cluster.Sql("SELECT holder FROM jobs")[0];
            cluster.Workers.Single(worker => worker.IsCalled(holder)).Kill();
        }

        Assert.Equal(Work.Expected(crf), cluster.Result(id));
        Assert.Equal(32, cluster.Sql("SELECT lost_round FROM jobs")[0]);
        Assert.Equal(Enumerable.Range(1, cluster.Job(id).Round), cluster.Job(id).Rounds.Select(pass => pass.Round));
        Wait.Until(() => Directory.GetFiles(folder["store"]).Length == 0);
    }
}
