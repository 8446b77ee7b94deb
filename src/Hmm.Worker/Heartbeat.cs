using System.Collections.Concurrent;
using System.Diagnostics;
using Hmm.Hosting;
using Hmm.Persistence;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Microsoft.Extensions.Logging;

namespace Hmm.Worker;

/// <summary>
/// Says that this worker is alive, renews its leases, and stops the tasks that are no longer its own.
/// </summary>
internal sealed class Heartbeat(
    TaskLeases leases,
    WorkerRoll roll,
    TrainingCache cache,
    ClusterSettings settings,
    ILogger<Heartbeat> log
) : RepeatingService(settings.Timing.Heartbeat, log)
{
    /// <summary>Over how many beats the worker's speed is taken.</summary>
    private const int Window = 10;

    private readonly ConcurrentDictionary<TaskRow, CancellationTokenSource> held = [];
    private readonly Queue<(long Time, long Tokens)> beats = new([(Stopwatch.GetTimestamp(), 0)]);
    private long tokens;

    /// <returns>A token that is cancelled once the task has been done by another, or its job has ended.</returns>
    public CancellationToken Hold(TaskRow task) => held.GetOrAdd(task, new CancellationTokenSource()).Token;

    public void Drop(TaskRow task) => held.TryRemove(task, out _);

    public bool Has(long jobId) => held.Keys.Any(task => task.JobId == jobId);

    public void Count(long tokensDone) => Interlocked.Add(ref tokens, tokensDone);

    /// <summary>The bus has drained by now, or has run out of time for it.</summary>
    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        try
        {
            await Task.WhenAll(held.Values.Select(work => work.CancelAsync()));
            await leases.HandBack(ClusterSettings.ProcessName, cancellationToken);
            await roll.Leave(ClusterSettings.ProcessName, cancellationToken);
        }
        catch (Exception error) when (error is OperationCanceledException || Database.Cause(error) is not null)
        {
            // The leases will run out instead.
        }
    }

    protected override async Task Turn(CancellationToken cancellation)
    {
        var tasks = held.ToArray();
        await roll.Announce(Report(tasks.Length), cancellation);
        if (tasks.Length > 0)
        {
            var lost = await leases.Renew(
                [.. tasks.Select(task => task.Key.Id).Distinct()],
                ClusterSettings.ProcessName,
                cancellation
            );
            foreach (var (_, work) in tasks.Where(task => lost.Contains(task.Key.Id)))
            {
                // Not awaited: stopping a query means a word with the database, and the other leases cannot wait.
                _ = work.CancelAsync();
            }
        }

        cache.Trim();
    }

    private WorkerRow Report(int tasks)
    {
        long total = Interlocked.Read(ref tokens);
        var (then, before) = beats.Count < Window ? beats.Peek() : beats.Dequeue();
        beats.Enqueue((Stopwatch.GetTimestamp(), total));
        return new WorkerRow
        {
            Name = ClusterSettings.ProcessName,
            Threads = settings.Threads,
            Tasks = tasks,
            Tokens = total,
            TokensPerSecond = (total - before) / Stopwatch.GetElapsedTime(then).TotalSeconds,
            SeenAt = DateTime.UtcNow,
        };
    }
}
