using System.Net;
using Hmm.Contracts;

namespace Hmm.ClusterTests;

/// <summary>Faults that strike a job while a <see cref="Trap"/> holds it under way.</summary>
[Collection(Services.Collection)]
public sealed class FaultTests(SharedCluster shared) : IClassFixture<SharedCluster>
{
    private readonly string model = Work.NewName();

    private Cluster Cluster => field ??= shared.Get(() => Cluster.Distributed(workers: 2));

    [Theory]
    [InlineData("maps")]
    [InlineData("reduces")]
    [InlineData("publishes")]
    public void A_worker_is_killed_while_it(string step)
    {
        var (id, trap) = HeldWhileIt(step);
        using (trap)
        {
            trap.Caught().Kill();
        }

        Cluster.AssertUndisturbed(id);
        Assert.Equal(Cluster.Count("model_versions"), Cluster.Count("model_files"));
    }

    [Theory]
    [InlineData("stores")]
    [InlineData("reduces")]
    [InlineData("publishes")]
    public void A_worker_is_woken_after_its_task_went_to_another_having_frozen_while_it(string step)
    {
        var (id, trap) = HeldWhileIt(step);
        var frozen = trap.Caught();
        frozen.Signal("STOP");
        trap.Dispose();
        try
        {
            Cluster.Ended(id);
        }
        finally
        {
            frozen.Signal("CONT");
        }

        frozen.Says($"Job {id}, pass");
        Cluster.AssertUndisturbed(id);
    }

    [Fact]
    public void The_coordinator_is_killed_and_the_command_that_waits_rides_it_out()
    {
        using var trap = Trap.Storing(Cluster, model, round: 3);
        using var command = new Host([
            "em",
            "-m",
            model,
            Work.Train,
            "--states",
            "8",
            "--iterations",
            "3",
            "--tolerance",
            "0",
            "--shard-size",
            "500",
            "--server",
            Cluster.Url,
        ]);
        trap.Caught();
        command.Says("vocabulary");

        Cluster.Coordinator.Kill();
        command.Says("is away");
        trap.Dispose();
        Cluster.Started();

        Assert.Contains($"{model}@1", command.Ended().Succeeded());
        Cluster.AssertUndisturbed(Cluster.Client.Get<ModelInfo>($"models/{model}").Versions[0].Job.Value);
    }

    [Fact]
    public void The_broker_is_killed_and_started_again_while_loaded_models_go_on_serving()
    {
        string served = Served();
        var (id, trap) = HeldWhileIt("stores");
        using (trap)
        {
            trap.Caught();
            Services.Shared.KillBroker();
        }

        try
        {
            Assert.Equal(new Tagged(1, "A"), Cluster.Tag(served, "x"));
            Assert.Equal("Unhealthy: broker", Cluster.Get("/readyz").Text());
        }
        finally
        {
            Services.Shared.StartBroker();
        }

        Cluster.AssertUndisturbed(id);
        Wait.Until(() => Cluster.Get("/readyz").IsSuccessStatusCode);
    }

    [Fact]
    public void Servers_that_stop_answering_are_reported_though_their_sockets_stay_open()
    {
        string served = Served();
        Wait.Until(() => Cluster.Get("/readyz").IsSuccessStatusCode);
        Services.Shared.Freeze();
        try
        {
            Assert.Equal("Unhealthy: database, broker", Cluster.Get("/readyz").Text());
            Assert.Equal(new Tagged(1, "A"), Cluster.Tag(served, "x"));
        }
        finally
        {
            Services.Shared.Wake();
        }

        Wait.Until(() => Cluster.Get("/readyz").IsSuccessStatusCode);
    }

    [Fact]
    public void Postgres_crashes_and_starts_again_while_loaded_models_go_on_serving()
    {
        string served = Served();
        var (id, trap) = HeldWhileIt("reduces");
        using (trap)
        {
            trap.Caught();
            Services.Shared.StopPostgres(crash: true);
        }

        try
        {
            Assert.Equal(new Tagged(1, "A"), Cluster.Tag(served, "x"));
            Assert.Equal("Unhealthy: database", Cluster.Get("/readyz").Text());
            Assert.Equal(HttpStatusCode.OK, Cluster.Get("/healthz").StatusCode);
            Assert.Contains("database", Cluster.Get("/v1/jobs").Refused(HttpStatusCode.ServiceUnavailable));
        }
        finally
        {
            Services.Shared.StartPostgres();
        }

        Cluster.AssertUndisturbed(id);
    }

    [Fact]
    public void The_queue_is_purged()
    {
        using var queues = new Queues();
        var (id, trap) = HeldWhileIt("stores");
        using (trap)
        {
            trap.Caught(2);
            Wait.Until(() => queues.Purge() > 0);
        }

        Cluster.AssertUndisturbed(id);
    }

    [Fact]
    public void Every_message_comes_twice()
    {
        string corpus = Cluster.Upload(Work.Train);
        using var queues = new Queues();
        queues.DuplicateEverything();

        var job = Cluster.AssertUndisturbed(Cluster.StartEm(model, corpus));

        Wait.Until(() => queues.Duplicates >= Work.Shards * job.Round);
    }

    [Fact]
    public void Two_jobs_that_publish_to_one_name_at_once_make_two_versions()
    {
        long em,
            count;
        using (var trap = Trap.Publishing(Cluster))
        {
            em = Cluster.StartEm(model);
            trap.Caught();
            count = Cluster.StartCount(model);
            trap.Caught(2);
        }

        Assert.Equal(Work.EmModel, Cluster.Result(em));
        Assert.Equal(Work.CountModel, Cluster.Result(count));
        Assert.Equal([1, 2], new[] { em, count }.Select(id => Cluster.Job(id).Version.Value).Order());
        Assert.Equal(2, Cluster.Tag(model, "x").Version);
    }

    [Fact]
    public void A_shard_that_always_fails_ends_only_its_job_and_a_retry_goes_on_from_the_last_round()
    {
        string mend = Trap.Trigger(
            Cluster,
            "results",
            $"NEW.shard = 2 AND {Trap.Of(model, round: 4)}",
            "RAISE 'the disk is on fire'"
        );
        long id = Cluster.StartEm(model);
        long other = Cluster.StartEm(Work.NewName());

        var failed = Cluster.Ended(id);
        Assert.Equal(JobState.Failed, failed.State);
        Assert.Matches("After 5 attempts, shard 2 of pass 4 .*the disk is on fire", failed.Error);
        Cluster.AssertUndisturbed(other);

        Cluster.Sql(mend);
        Cluster.Hmm("jobs", "retry", $"{id}").Succeeded();
        Assert.Equal(Work.EmModel, Cluster.Result(id));
        var job = Cluster.Job(id);
        Assert.Equal(job.Round, job.Workers.Sum(worker => worker.Reductions));
    }

    [Fact]
    public void Cancelling_frees_the_workers_and_publishes_nothing()
    {
        using var trap = Trap.Storing(Cluster, model, round: 3);
        long id = Cluster.StartEm(model);
        trap.Caught(2);

        Cluster.Hmm("jobs", "cancel", $"{id}").Succeeded();

        // The trap is still shut, so only workers that have let go of the first job can do this one.
        Assert.Equal(Work.CountModel, Cluster.Result(Cluster.StartCount(Work.NewName())));
        Assert.Equal(JobState.Cancelled, Cluster.Job(id).State);
        Assert.Equal(0, Cluster.Count($"model_versions WHERE model = '{model}'"));
        Assert.Equal(0, Cluster.Count($"results WHERE job_id = {id}"));
    }

    [Fact]
    public void A_worker_that_is_told_to_stop_keeps_its_lease_and_finishes_its_task()
    {
        var (id, trap) = HeldWhileIt("stores");
        var worker = trap.Caught(2);
        var held = Cluster.Job(id).Running.Single(task => worker.IsCalled(task.Worker));
        var told = (DateTime)Cluster.Sql("SELECT now()")[0];

        worker.Signal("TERM");
        Wait.Until(() =>
            Cluster.Count(
                $"tasks WHERE worker = '{held.Worker}' AND due_at > '{told.AddSeconds(Cluster.LeaseSeconds + 1.5):O}'"
            ) == 1
        );
        Assert.Contains(held, Cluster.Job(id).Running);
        long done = ShardsBy(held.Worker);
        trap.Dispose();

        worker.Ended().Succeeded();
        Assert.Equal(done + 1, ShardsBy(held.Worker));
        Assert.DoesNotContain(Cluster.Client.Get<WorkerInfo[]>("workers"), alive => alive.Name == held.Worker);
        Cluster.AssertUndisturbed(id);

        long ShardsBy(string name) =>
            Cluster.Job(id).Workers.Where(share => share.Worker == name).Sum(share => share.Shards);
    }

    [Fact]
    public void A_tagging_job_finishes_while_training_occupies_every_worker()
    {
        string served = Work.NewName();
        Cluster.Result(Cluster.StartCount(served));
        var (id, trap) = HeldWhileIt("stores");
        using (trap)
        {
            trap.Caught(2);
            Assert.NotEmpty(Cluster.Result(Cluster.StartTagging(served)));
            long behind = Cluster.StartCount(Work.NewName());
            Wait.Until(() => Cluster.Job(behind).Waiting == "Every worker is busy with other jobs.");
        }

        Cluster.AssertUndisturbed(id);
    }

    [Fact]
    public void Spent_statistics_are_gone_by_the_next_round()
    {
        using var trap = Trap.Storing(Cluster, model, round: 6);
        long id = Cluster.StartEm(model);
        trap.Caught();

        Assert.Equal(0, Cluster.Count($"results WHERE job_id = {id}"));
        Assert.Equal(
            0,
            Cluster.Count(
                $"chunks JOIN checkpoints USING (job_id) WHERE job_id = {id} AND strpos(parameters || trainer, hash) = 0"
            )
        );
        Assert.Equal(Work.Shards, Cluster.Count($"tasks WHERE job_id = {id}"));
        trap.Dispose();
        Cluster.AssertUndisturbed(id);
    }

    private (long Id, Trap Trap) HeldWhileIt(string step)
    {
        string corpus = Cluster.Upload(Work.Train);
        var trap = step switch
        {
            "maps" => Trap.Mapping(Cluster),
            "stores" => Trap.Storing(Cluster, model, round: 4),
            "reduces" => Trap.Reducing(Cluster, model, round: 4),
            _ => Trap.Publishing(Cluster),
        };
        return (Cluster.StartEm(model, corpus), trap);
    }

    /// <returns>The name of a model that the coordinator has loaded.</returns>
    private string Served()
    {
        string name = Work.NewName();
        Cluster.PushConstant(name, "A");
        Cluster.Tag(name, "x");
        return name;
    }
}
