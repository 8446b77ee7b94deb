using System.Collections.Concurrent;
using System.Net.Http.Json;
using Hmm.Contracts;

namespace Hmm.ClusterTests;

/// <summary>
/// What happens as a cluster is first set up, grows, loses its workers, and is moved. Each has its own cluster.
/// </summary>
[Collection(Services.Collection)]
public sealed class LifecycleTests
{
    [Fact]
    public void A_job_submitted_before_any_worker_has_run_waits_in_the_queue_and_keeps_to_its_version()
    {
        // With so long a lease nothing is sent twice, so the jobs end only if their first messages arrive.
        using var cluster = Cluster.Distributed(workers: 0, "Hmm__LeaseSeconds=3600");
        cluster.Client.Post<VersionInfo>("models/pos/versions", new ByteArrayContent(Work.CountModel));
        var (em, tagging) = (cluster.StartEm("states"), cluster.StartTagging("pos"));
        cluster.PushConstant("pos", "LATER");
        Assert.Contains("No worker is alive", cluster.Hmm("jobs", "show", $"{em}").Succeeded());
        Wait.Until(() =>
            cluster
                .Get("/metrics")
                .Text()
                .Split('\n')
                .Any(line =>
                    line.StartsWith("hmm_tasks_waiting", StringComparison.Ordinal) && line.Split(' ')[1] == "8"
                )
        );

        cluster.AddWorker();

        cluster.AssertUndisturbed(em);
        Assert.Contains("\tNOUN\t", System.Text.Encoding.UTF8.GetString(cluster.Result(tagging)));
        Assert.Equal(1, cluster.Job(tagging).Version);
    }

    [Fact]
    public void Two_coordinators_migrate_together_and_both_switch_versions_under_load_with_no_request_failing()
    {
        string second = $"http://127.0.0.1:{Host.FreePort()}";
        using var cluster = Cluster.On(Cluster.NewDatabase(), workers: 1);
        var other = cluster.AddCoordinator(second);
        Array.ForEach([cluster.Coordinator, other, cluster.Workers[0]], host => host.Started());
        cluster.AssertUndisturbed(cluster.StartEm("states"));
        cluster.PushConstant("pos", "V1");

        ConcurrentDictionary<string, int> latest = [];
        using var done = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        Task[] load =
        [
            .. new[] { cluster.Url, second, cluster.Url, second }.Select(url =>
                Task.Factory.StartNew(() => Load(url), TaskCreationOptions.LongRunning)
            ),
        ];
        for (int version = 2; version <= 4; version++)
        {
            BothServe(cluster.PushConstant("pos", $"V{version}"));
        }

        BothServe(cluster.Client.Post<ModelInfo>("models/pos/rollback").Served.Value);
        done.Cancel();
        Wait.Until(() => load.All(task => task.IsCompleted));
        Assert.All(load, task => Assert.Null(task.Exception));

        void BothServe(int version) =>
            Wait.Until(() => load.Any(task => task.IsFaulted) || latest.Values.Count(served => served == version) == 2);

        void Load(string url)
        {
            using var http = Cluster.HttpFor(url);
            while (!done.IsCancellationRequested)
            {
                var answer = Tagged.From(
                    http.Send(
                        new(HttpMethod.Post, "/v1/models/pos/tag") { Content = JsonContent.Create(new { text = "x" }) }
                    )
                );
                Assert.Equal($"V{answer.Version}", answer.Tags);
                latest[url] = answer.Version;
            }
        }
    }

    [Fact]
    public void A_shard_that_kills_its_worker_fails_its_own_job_and_not_the_one_beside_it()
    {
        using var cluster = Cluster.Distributed(workers: 0, "Hmm__MostAttempts=3");
        var worker = cluster.AddWorker(threads: 2);
        var whole = Work.Count with { ShardSize = 5000 };

        // The bystander is slow enough to be running whenever the other shard strikes, unless the two are kept apart.
        Trap.Trigger(cluster, "results", Trap.Of("bystander"), "PERFORM pg_sleep(3)");
        using var trap = Trap.Storing(cluster, "poison");
        var (bystander, poison) = (cluster.StartCount("bystander", whole), cluster.StartCount("poison", whole));
        for (int attempt = 1; attempt <= 3; attempt++)
        {
            trap.Caught();
            if (attempt < 3)
            {
                Wait.Until(() => cluster.Job(bystander).Running.Any(task => worker.IsCalled(task.Worker)));
            }

            worker.Kill();
            worker.Start();
        }

        Assert.Matches("After 3 attempts, shard 0 of pass 1 .* died", cluster.Ended(poison).Error);
        Assert.Equal(Work.Expected(whole), cluster.Result(bystander));
    }

    [Fact]
    public void A_worker_that_cannot_drain_in_time_hands_its_task_back_at_no_cost()
    {
        using var cluster = Cluster.Distributed(
            workers: 1,
            "Hmm__DrainSeconds=1",
            "Hmm__MostAttempts=1",
            "Hmm__LeaseSeconds=5"
        );
        long id;
        using (var trap = Trap.Storing(cluster, "states", round: 3))
        {
            id = cluster.StartEm("states");
            trap.Caught().Signal("TERM");
            cluster.Workers[0].Ended().Succeeded();
        }

        cluster.Started().AssertUndisturbed(id);
    }

    [Fact]
    public void A_backup_taken_during_a_job_restores_the_models_and_finishes_the_job()
    {
        var copy = Cluster.NewDatabase();
        long count,
            em;
        using (var cluster = Cluster.Distributed(workers: 1))
        {
            cluster.Result(count = cluster.StartCount("pos"));
            using var trap = Trap.Storing(cluster, "states", round: 4);
            em = cluster.StartEm("states");
            trap.Caught();
            Services.Shared.BackUpAndRestore(cluster.Database.Segments[^1], copy.Segments[^1]);
        }

        using var restored = Cluster.On(copy, workers: 1).Started();
        Assert.Equal(Work.CountModel, restored.Result(count));
        Assert.Equal("DET NOUN", restored.Tag("pos", "the", "door").Tags);
        restored.AssertUndisturbed(em);
    }

    [Fact]
    public void The_upload_of_a_coordinator_that_was_killed_is_cleared_away_and_an_older_hmm_refuses_a_newer_database()
    {
        using var cluster = Cluster.Distributed(workers: 0, "Hmm__AbandonedSeconds=1");
        using (var upload = new OpenUpload(cluster))
        {
            upload.SendUntil(() => cluster.Count("blocks") > 0);
            cluster.Coordinator.Kill();
        }

        Assert.Empty(cluster.Started().Client.Get<CorpusInfo[]>("corpora"));
        Wait.Until(() => cluster.Count("corpora") + cluster.Count("blocks") == 0);

        cluster.Sql("""INSERT INTO "__EFMigrationsHistory" VALUES ('99990101000000_Future', '99')""");
        Assert.Contains("another version of Hmm", cluster.AddWorker().Ended().Failed());
    }

    [Fact]
    public void Tls_reaches_clients_the_database_and_the_broker_and_an_unknown_authority_is_refused()
    {
        using var folder = new TemporaryFolder();
        using var certificate = TlsFront.NewCertificate(folder);
        using var postgres = new TlsFront(Cluster.NewDatabase(), certificate);
        using var rabbit = new TlsFront(Services.Shared.Broker, certificate);
        Queues.Delete();
        (postgres.Url.Query, rabbit.Url.Scheme) = ($"sslmode=verify-full&sslrootcert={folder["cert.pem"]}", "amqps");
        string url = $"https://localhost:{Host.FreePort()}";
        string[] cluster = ["--database", postgres.Url.Uri.AbsoluteUri, "--broker", rabbit.Url.Uri.AbsoluteUri];
        string trust = $"SSL_CERT_FILE={folder["cert.pem"]}";
        using var server = new Host(
            ["serve", "--urls", url, .. cluster],
            trust,
            $"Kestrel__Certificates__Default__Path={folder["cert.pem"]}",
            $"Kestrel__Certificates__Default__KeyPath={folder["key.pem"]}"
        ).Started();

        using var client = new Host(["train", "-m", "pos", Work.Train, "--server", url], trust);
        Assert.Contains("pos@1", client.Ended().Succeeded());
        Assert.Contains("SSL_CERT_FILE", Tool.Run("jobs", "list", "--server", url).Failed());
        Assert.Matches("The broker at .* cannot be used", Tool.Run(["worker", .. cluster]).Failed());
    }

    [Fact]
    public void A_wrong_broker_password_stops_a_worker_and_is_not_repeated()
    {
        var broker = new UriBuilder(Services.Shared.Broker) { Password = "not-the-password" };

        string error = Tool.Run(
                "worker",
                "--database",
                Cluster.NewDatabase().AbsoluteUri,
                "--broker",
                broker.Uri.AbsoluteUri
            )
            .Failed();

        Assert.Contains("Check the user, the password", error);
        Assert.DoesNotContain("not-the-password", error);
    }
}
