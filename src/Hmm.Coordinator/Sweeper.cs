using Hmm.Hosting;
using Hmm.Persistence.Jobs;
using Microsoft.Extensions.Logging;

namespace Hmm.Coordinator;

/// <summary>
/// Sends again the tasks whose worker or message was lost, and fails the jobs of those out of attempts.
/// </summary>
internal sealed partial class Sweeper(
    TaskOutbox outbox,
    TaskLeases leases,
    Dispatcher dispatcher,
    Timing timing,
    ILogger<Sweeper> log
) : RepeatingService(timing.Heartbeat / 2, log)
{
    /// <summary>
    /// How many jobs are seen to at once, so that one whose rows are locked does not hold up the rest.
    /// </summary>
    private const int JobsAtOnce = 4;

    protected override async Task Turn(CancellationToken cancellation)
    {
        Telemetry.TasksWaiting.Record(await outbox.CountWaiting(cancellation));
        foreach (var task in await outbox.Exhausted(cancellation))
        {
            string error =
                $"After {task.Attempts} attempts, {task.Describe()} was given up. The last time, {task.Cause()}. "
                + $"`hmm jobs retry {task.JobId}` goes on from the last finished pass.";
            if (await leases.Fail(task, error, cancellation))
            {
                LogFailed(task.JobId, error);
            }
        }

        await Parallel.ForEachAsync(
            await outbox.JobsWithTasksDue(cancellation),
            new ParallelOptions { MaxDegreeOfParallelism = JobsAtOnce, CancellationToken = cancellation },
            async (job, token) => await dispatcher.Dispatch(job, token)
        );
    }

    [LoggerMessage(LogLevel.Error, "Job {Job} failed: {Cause}")]
    private partial void LogFailed(long job, string cause);
}
