using System.Diagnostics;
using Hmm.Hosting;
using Hmm.Persistence;
using Hmm.Persistence.Jobs;
using Microsoft.Extensions.Hosting;

namespace Hmm.Worker;

/// <summary>Looks out for the updates that are kept for this worker, since it has their trainers in memory.</summary>
/// <remarks>A queue gives a message to any worker, so these are found in the database instead.</remarks>
internal sealed class KeptUpdates(
    TaskLeases leases,
    TrainingCache cache,
    Heartbeat heartbeat,
    IHostApplicationLifetime host
)
{
    private static readonly TimeSpan Soonest = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan Latest = TimeSpan.FromMilliseconds(250);

    public void Await(long jobId, int round, Func<long, Task> run) => _ = Task.Run(() => Watch(jobId, round, run));

    private async Task Watch(long jobId, int round, Func<long, Task> run)
    {
        var idle = Stopwatch.StartNew();
        while (!host.ApplicationStopping.IsCancellationRequested && cache.Holds(jobId, round))
        {
            // While this worker has a task of the job, the update cannot be ready. After that it soon will be.
            await Task.Delay(TimeSpan.FromTicks(Math.Clamp(idle.Elapsed.Ticks / 10, Soonest.Ticks, Latest.Ticks)));
            if (heartbeat.Has(jobId))
            {
                idle.Restart();
                continue;
            }

            try
            {
                var (isHolder, update) = await leases.Kept(jobId, ClusterSettings.ProcessName, CancellationToken.None);
                await (update is { } id ? run(id) : Task.CompletedTask);
                if (!isHolder)
                {
                    return;
                }
            }
            catch (Exception error) when (Database.Cause(error) is not null)
            {
                // It may be back before the lease runs out.
            }
        }
    }
}
