using Hmm.Contracts;
using Hmm.Formats.Splits;
using Hmm.Hosting;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Hmm.Worker;
using MassTransit;
using Microsoft.Extensions.Hosting;

namespace Hmm.Benchmarks;

/// <summary>Whether the queue and the database can keep many slots busy, whose maps only wait.</summary>
internal static class Slots
{
    private const int Hosts = 4;
    private const int SlotsEach = 50;
    private const int Turns = 15;

    public static void Run(Bench bench)
    {
        string place = $"file://{bench["shared"]}";
        using var cluster = Cluster.Start(place);
        if (cluster is null)
        {
            return;
        }

        // A corpus with this many splits has the largest.
        string text = bench.Data.Generated(20 * Scaling.Million);
        string model = bench.Data.Model("trigram", bench.Data.Generated(Scaling.Million));
        var run = Bench.Run(Bench.Hmm, "tag", "-m", model, text, "-o", "/dev/null", "--threads", "1");
        double seconds = run.Seconds * Splitter.UsualBytes(long.MaxValue) / new FileInfo(text).Length;
        cluster.Run("models", "push", "pos", model);
        for (int host = 0; host < Hosts; host++)
        {
            cluster.StartHost([Bench.Self, "waiting-worker", $"{seconds}", cluster.Database, cluster.Broker]);
        }

        Bench.Heading("slots", "splits", "each waits", "time", "to submit", "busy", "CPU a split: workers", "the rest");
        Measure("warm-up", Turns / 3);
        Measure($"{Hosts * SlotsEach}", Turns);

        void Measure(string name, int turns)
        {
            int splits = turns * Hosts * SlotsEach;
            string folder = Directory.CreateDirectory(bench[$"shared/{turns}"]).FullName;
            Enumerable.Range(0, splits).ToList().ForEach(i => File.WriteAllText($"{folder}/{i}.txt", "a\n"));
            var (workers, others) = (cluster.WorkerSeconds, cluster.OtherSeconds);
            var job = cluster.Run("tag", "-m", "pos", $"file://{folder}", "-o", $"{place}/out{turns}/");
            double time = job.Seconds;
            Bench.Row(
                name,
                splits,
                Bench.Time(seconds),
                Bench.Time(time),
                Bench.Time(job.Progress[0].At),
                $"{100 * turns * seconds / time:F0}%",
                Bench.Time((cluster.WorkerSeconds - workers) / splits),
                Bench.Time((cluster.OtherSeconds - others) / splits)
            );
        }
    }

    /// <summary>A worker that claims, holds and records tasks as any does, and waits in place of tagging.</summary>
    public static void Host(double seconds, string database, string broker)
    {
        var builder = Microsoft.Extensions.Hosting.Host.CreateApplicationBuilder([
            $"--{ClusterSettings.DatabaseKey}={database}",
            $"--{ClusterSettings.BrokerKey}={broker}",
            $"--{ClusterSettings.ThreadsKey}={SlotsEach}",
        ]);
        Waiter.Time = TimeSpan.FromSeconds(seconds);
        builder.AddCluster(WorkerHost.Consumers with { Tagging = typeof(Waiter) });
        using var host = HostProgram.Start(builder.Build);
        Console.Error.WriteLine("Waiting for tasks");
        host.WaitForShutdown();
    }

    private sealed class Waiter(TaskRunner runner, TaskResults results, Persistence.InPlace.Outputs outputs)
        : IConsumer<TaggingTask>
    {
        public static TimeSpan Time { get; set; }

        public Task Consume(ConsumeContext<TaggingTask> context) => runner.Run(context.Message.TaskId, Wait);

        private async Task<long?> Wait(Claim claim, CancellationToken cancellation)
        {
            if (claim.Task.Kind == TaskKind.Seal)
            {
                await outputs.Record(claim, cancellation);
                return null;
            }

            await Task.Delay(Time, cancellation);
            return await results.Store(claim, new TaskResult([], new SplitReport()), cancellation);
        }
    }
}
