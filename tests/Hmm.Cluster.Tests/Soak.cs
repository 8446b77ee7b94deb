using System.Diagnostics;
using System.Globalization;
using Hmm.Contracts;

namespace Hmm.ClusterTests;

/// <summary>
/// Throws faults at a stream of mixed jobs. scripts/soak.sh runs it; the seed decides the faults and the jobs.
/// </summary>
[Collection(Services.Collection)]
[Trait("Category", "Soak")]
public sealed class Soak : IDisposable
{
    private const int JobsAtOnce = 3;

    private readonly Random faults = new(Setting("HMM_SOAK_SEED", 1));
    private readonly Random jobs = new(Setting("HMM_SOAK_SEED", 1));
    private readonly SortedDictionary<string, int> tally = [];
    private readonly Dictionary<long, (string Kind, byte[] Expected)> unfinished = [];
    private readonly SoakPlaces places = new();
    private readonly Cluster cluster;

    public Soak() => cluster = Cluster.Distributed(workers: 2, places.Settings);

    private Host AnyWorker => cluster.Workers[faults.Next(cluster.Workers.Count)];

    [Fact]
    public void Every_job_ends_with_the_bytes_of_an_undisturbed_run()
    {
        var clock = Stopwatch.StartNew();
        var (menu, strikes) = (Jobs(), Faults().SelectMany(fault => Enumerable.Repeat(fault, fault.Weight)).ToArray());
        for (int struck = 1; struck <= Setting("HMM_SOAK_FAULTS", 1000); struck++)
        {
            // A fault counts only if it finds a worker at work.
            Wait.Until(() =>
            {
                Collect();
                while (unfinished.Count < JobsAtOnce)
                {
                    var (kind, start, expected) = menu[jobs.Next(menu.Length)];
                    unfinished[start()] = (kind, expected);
                }

                return cluster.Count("tasks WHERE state = 'Running' AND due_at > now() + interval '2.5 s'") > 0;
            });
            var (name, _, strike) = strikes[faults.Next(strikes.Length)];
            Console.Error.WriteLine($"{clock.Elapsed:hh\\:mm\\:ss} fault {struck}: {name}");
            strike();
            Count($"fault: {name}");
            cluster.Started();
            Thread.Sleep(faults.Next(1000));
        }

        Wait.Until(() => Collect() == 0);
        Assert.All(["tasks", "checkpoints", "chunks", "results", "model_versions WHERE version IS NULL"], rows =>
            Assert.Equal(0, cluster.Count(rows))
        );
        Wait.Until(() => places.Strays().Count == 0);
        Console.Error.WriteLine(
            string.Join(
                '\n',
                tally.Select(entry => $"{entry.Value,5} {entry.Key}").Append($"in {clock.Elapsed:hh\\:mm\\:ss}")
            )
        );
    }

    public void Dispose()
    {
        cluster.Dispose();
        places.Dispose();
    }

    private static int Setting(string name, int otherwise) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text
            ? int.Parse(text, CultureInfo.InvariantCulture)
            : otherwise;

    private (string Kind, Func<long> Start, byte[] Expected)[] Jobs()
    {
        File.WriteAllBytes(cluster.Folder["pos.hmm"], cluster.Result(cluster.StartCount("pos")));
        Tool.Run("tag", "-m", cluster.Folder["pos.hmm"], Work.Train, "-o", cluster.Folder["tagged"]).Succeeded();
        var (longer, tree) = (Work.Em with { Iterations = 12 }, Work.Em with { Iterations = 1, ShardSize = 55 });
        var crf = Work.Count with { Kind = ModelKind.Crf, Iterations = 8 };
        Tool.Run("tag", "-m", cluster.Folder["pos.hmm"], places.Text, "-o", cluster.Folder["large"]).Succeeded();
        Tool.Run("train", "-m", cluster.Folder["large.hmm"], places.Text).Succeeded();
        byte[] large = File.ReadAllBytes(cluster.Folder["large"]);
        return
        [
            ("tag in S3", () => places.StartTagging(cluster, inS3: true), large),
            ("tag in a folder", () => places.StartTagging(cluster, inS3: false), large),
            ("count in S3", () => SoakPlaces.StartCount(cluster), File.ReadAllBytes(cluster.Folder["large.hmm"])),
            ("crf", () => cluster.StartCount("weighted", crf), Work.Expected(crf)),
            ("count", () => cluster.StartCount("counted"), Work.CountModel),
            ("em", () => cluster.StartEm("states", options: longer), Work.Expected(longer)),
            ("em on 37 shards", () => cluster.StartEm("states", options: tree), Work.Expected(tree)),
            ("tag", () => cluster.StartTagging("pos"), File.ReadAllBytes(cluster.Folder["tagged"])),
        ];
    }

    private (string Name, int Weight, Action Strike)[] Faults() =>
        [
            ("worker killed", 20, () => AnyWorker.Kill()),
            ("worker frozen, then woken", 16, Freeze),
            ("worker told to stop", 8, Drain),
            ("coordinator killed", 10, () => cluster.Coordinator.Kill()),
            ("queues purged", 14, () => WithQueues(queues => queues.Purge())),
            ("messages doubled", 12, () => WithQueues(DoubleForASecond)),
            ("job cancelled, then retried", 10, Cancel),
            ("Postgres restarted", 4, () => RestartPostgres(crash: false)),
            ("Postgres crashed", 3, () => RestartPostgres(crash: true)),
            ("broker killed", 3, RestartBroker),
            ("S3 server killed", 3, places.RestartS3),
            ("disk full", SoakPlaces.HasSmallDisk ? 8 : 0, places.FillDisk),
            ("worker killed between writing and recording", 8, KillBeforeRecording),
        ];

    /// <summary>Checks the jobs that have ended. One that faults have worn out must say so, and is retried.</summary>
    /// <returns>How many are left.</returns>
    private int Collect()
    {
        foreach (var (id, (kind, expected)) in unfinished.ToList())
        {
            var job = cluster.Job(id);
            if (job.State == JobState.Succeeded)
            {
                Assert.Equal(expected, job.Output is null ? cluster.Result(id) : places.Take(job.Output));
                Assert.Equal(job.Kind == JobKind.Tag ? 0 : 1, cluster.Count($"model_versions WHERE job_id = {id}"));
                cluster.Client.Delete($"jobs/{id}");
                unfinished.Remove(id);
                Count($"jobs with the right bytes: {kind}");
            }
            else if (job.FinishedAt is not null)
            {
                Assert.True(
                    job.State == JobState.Cancelled
                        || job.Error.StartsWith("After 5 attempts", StringComparison.Ordinal),
                    job.Error
                );
                cluster.Client.Post<JobInfo>($"jobs/{id}/retry");
                Count($"retries of a job that was {job.State.ToString().ToLowerInvariant()}");
            }
        }

        return unfinished.Count;
    }

    private void Count(string what) => tally[what] = tally.GetValueOrDefault(what) + 1;

    private void Freeze()
    {
        var worker = AnyWorker;
        worker.Signal("STOP");
        Thread.Sleep(faults.Next(500, 1700 * Cluster.LeaseSeconds));
        worker.Signal("CONT");
    }

    /// <remarks>The jobs under way may all end without storing another result. Then any worker dies.</remarks>
    private void KillBeforeRecording()
    {
        using var trap = Trap.Recording(cluster);
        var clock = Stopwatch.StartNew();
        Wait.For(() => trap.Held().FirstOrDefault() ?? (clock.Elapsed.TotalSeconds > 3 ? AnyWorker : null)).Kill();
    }

    private void Drain()
    {
        var worker = AnyWorker;
        worker.Signal("TERM");
        worker.Ended().Succeeded();
    }

    /// <remarks>The job may have just succeeded, and then refuses.</remarks>
    private void Cancel() => cluster.Post($"/v1/jobs/{unfinished.Keys.Min()}/cancel", new { }).Dispose();

    private void RestartPostgres(bool crash)
    {
        Services.Shared.StopPostgres(crash);
        Services.Shared.StartPostgres();
        Wait.Until(() => cluster.Get("/readyz").IsSuccessStatusCode);
    }

    private static void RestartBroker()
    {
        Services.Shared.KillBroker();
        Services.Shared.StartBroker();
    }

    private static void DoubleForASecond(Queues queues)
    {
        queues.DuplicateEverything();
        Thread.Sleep(1000);
    }

    private static void WithQueues(Action<Queues> meddle)
    {
        using var queues = new Queues();
        meddle(queues);
    }
}
