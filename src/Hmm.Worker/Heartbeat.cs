using System.Collections.Concurrent;
using Hmm.Hosting;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Microsoft.Extensions.Logging;

namespace Hmm.Worker;

/// <summary>Says that this worker is alive, renews its leases, and stops the tasks that are no longer its own.</summary>
internal sealed class Heartbeat(TaskLeases leases, ClusterSettings settings, ILogger<Heartbeat> log)
    : RepeatingService(settings.Timing.Heartbeat, log)
{
    private readonly ConcurrentDictionary<TaskRow, CancellationTokenSource> held = [];

    /// <summary>The machine and the process, with a random part since containers all have the same process id.</summary>
    public string Name { get; } = $"{Environment.MachineName}-{Environment.ProcessId}-{Random.Shared.GetHexString(4, lowercase: true)}";

    /// <returns>A token that is cancelled once the task has been done by another, or its job has ended.</returns>
    public CancellationToken Hold(TaskRow task) => held.GetOrAdd(task, new CancellationTokenSource()).Token;

    public void Drop(TaskRow task) => held.TryRemove(task, out _);

    protected override async Task Turn(CancellationToken cancellation)
    {
        await leases.Announce(Name, settings.Threads, cancellation);
        foreach (var (task, superseded) in held)
        {
            if (!await leases.Renew(task, cancellation))
            {
                await superseded.CancelAsync();
            }
        }
    }
}
