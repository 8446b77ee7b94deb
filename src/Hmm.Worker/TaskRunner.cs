using Hmm.Hosting;
using Hmm.Persistence.Jobs;
using Hmm.Text;
using Microsoft.Extensions.Logging;

namespace Hmm.Worker;

/// <summary>What every task goes through: claim it, work under a lease, record how it ended, and send what follows.</summary>
internal sealed partial class TaskRunner(TaskLeases leases, Heartbeat heartbeat, Dispatcher dispatcher, ILogger<TaskRunner> log)
{
    /// <summary>Runs a computation on a thread of its own, so that it cannot starve the heartbeat or the routes.</summary>
    public static Task<T> Compute<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public async Task Run(long taskId, Func<Claim, CancellationToken, Task> work)
    {
        if (await leases.Claim(taskId, heartbeat.Name, CancellationToken.None) is not { } claim)
        {
            return;
        }

        var task = claim.Task;
        var superseded = heartbeat.Hold(task);
        try
        {
            await work(claim, superseded);
        }
        catch (Exception error) when (error is SupersededException || superseded.IsCancellationRequested)
        {
            return;
        }
        catch (HmmException error)
        {
            // Bad input is as bad the next time.
            await leases.Fail(task, Quoting.Printable(error.Message), CancellationToken.None);
        }
        catch (Exception error)
        {
            LogFailure(error, task.JobId, task.Round, task.Shard, task.Attempts);
            await leases.Release(task, Quoting.Printable(error.GetBaseException().Message), CancellationToken.None);
        }
        finally
        {
            heartbeat.Drop(task);
        }

        await dispatcher.Dispatch(task.JobId, CancellationToken.None);
    }

    [LoggerMessage(LogLevel.Warning, "Job {Job}, round {Round}, shard {Shard}: attempt {Attempt} failed")]
    private partial void LogFailure(Exception error, long job, int round, int shard, int attempt);
}
