using System.Diagnostics;
using System.Threading.RateLimiting;
using Hmm.Hosting;
using Hmm.Persistence;
using Hmm.Persistence.Jobs;
using Hmm.Primitives;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Hmm.Worker;

/// <summary>Does a task and stores its result.</summary>
/// <returns>A task that follows from it and is best done here and now, without a trip through the broker.</returns>
internal delegate Task<long?> TaskWork(Claim claim, CancellationToken cancellation);

/// <summary>
/// What every task goes through: claim it, work under a lease, record how it ended, and send what follows.
/// </summary>
internal sealed partial class TaskRunner(
    TaskLeases leases,
    TaskOutbox outbox,
    Heartbeat heartbeat,
    Dispatcher dispatcher,
    IHostApplicationLifetime host,
    ILogger<TaskRunner> log
) : IDisposable
{
    private const int WholeWorker = int.MaxValue / 8192;

    /// <summary>
    /// A task takes one permit. One that may be killing its workers takes all, so that no other dies with it.
    /// </summary>
    private readonly ConcurrencyLimiter room = new(new() { PermitLimit = WholeWorker, QueueLimit = int.MaxValue });

    /// <summary>
    /// Runs a computation on a thread of its own, so that it cannot starve the heartbeat or the routes.
    /// </summary>
    public static Task<T> Compute<T>(Func<T> work, CancellationToken cancellation) =>
        Task
            .Factory.StartNew(work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .WaitAsync(cancellation);

    public async Task Run(long taskId, TaskWork work)
    {
        try
        {
            if (host.ApplicationStopping.IsCancellationRequested)
            {
                await outbox.Recall([taskId], CancellationToken.None);
            }
            else if (!await TryRun(taskId, work, alone: false) && await leases.MustRunAlone(taskId))
            {
                await TryRun(taskId, work, alone: true);
            }
        }
        catch (Exception error) when (Database.Cause(error) is { } cause)
        {
            LogNoDatabase(taskId, cause.Message);
        }
    }

    public void Dispose() => room.Dispose();

    /// <returns>Whether the task could be claimed.</returns>
    private async Task<bool> TryRun(long taskId, TaskWork work, bool alone)
    {
        Claim? claim;
        long? next;
        using (await room.AcquireAsync(alone ? WholeWorker : 1))
        {
            claim = await leases.Claim(taskId, ClusterSettings.ProcessName, alone);
            if (claim is null)
            {
                return false;
            }

            next = await Attempt(claim, work);
        }

        // A stopping bus sends nothing more, and leaves that to the coordinator's sweep.
        if (!host.ApplicationStopping.IsCancellationRequested)
        {
            await (next is { } update ? Run(update, work) : dispatcher.DispatchAfter(claim));
        }

        return true;
    }

    private async Task<long?> Attempt(Claim claim, TaskWork work)
    {
        var task = claim.Task;
        var kind = new KeyValuePair<string, object?>("kind", task.Kind.ToString().ToLowerInvariant());
        using var activity = Telemetry
            .Source.StartActivity($"{kind.Value}")
            ?.SetTag("hmm.job", task.JobId)
            .SetTag("hmm.round", task.Round)
            .SetTag("hmm.shard", task.Shard)
            .SetTag("hmm.attempt", task.Attempts);
        Telemetry.Retries.Add(task.Attempts > 1 ? 1 : 0, kind);
        var superseded = heartbeat.Hold(task);
        try
        {
            long? next = await work(claim, superseded);
            heartbeat.Count(claim.Tokens);
            Telemetry.Tokens.Add(claim.Tokens, kind);
            Telemetry.TaskSeconds.Record(claim.Seconds, kind);
            return next;
        }
        catch (Exception error) when (error is SupersededException || superseded.IsCancellationRequested)
        {
            LogSuperseded(task.JobId, task.Round, task.Shard);
            return null;
        }
        catch (Exception error)
        {
            activity?.SetStatus(ActivityStatusCode.Error);
            LogFailure(error, task.JobId, task.Round, task.Shard, task.Attempts);

            // Bad input is as bad the next time.
            await (
                error is HmmException
                    ? leases.Fail(task, Explain(error), CancellationToken.None)
                    : leases.Release(task, Explain(error))
            );
            return null;
        }
        finally
        {
            heartbeat.Drop(task);
        }
    }

    private static string Explain(Exception error) =>
        Quoting.Printable(
            error switch
            {
                HmmException => error.Message,
                OutOfMemoryException =>
                    "There is not enough memory. Lower the worker's --threads, or the job's `shardSize`.",
                _ => error.GetBaseException().Message,
            }
        );

    [LoggerMessage(LogLevel.Warning, "Job {Job}, pass {Round}, shard {Shard}: attempt {Attempt} failed")]
    private partial void LogFailure(Exception error, long job, int round, int shard, int attempt);

    [LoggerMessage(
        LogLevel.Information,
        "Job {Job}, pass {Round}, shard {Shard}: dropped, as it is no longer this worker's"
    )]
    private partial void LogSuperseded(long job, int round, int shard);

    [LoggerMessage(LogLevel.Warning, "Task {Task} will be sent again, since the database failed: {Cause}")]
    private partial void LogNoDatabase(long task, string cause);
}
