using Hmm.Hosting;
using Hmm.Persistence;
using Hmm.Persistence.Jobs;
using Microsoft.Extensions.Logging;

namespace Hmm.Coordinator;

/// <summary>
/// Clears up after dead and frozen processes. It is apart from the sweep, which may be waiting for their locks.
/// </summary>
internal sealed class Janitor(Leftovers leftovers, Timing timing, ILogger<Janitor> log)
    : RepeatingService(TimeSpan.FromSeconds(timing.LeaseSeconds / 4), log)
{
    protected override async Task Turn(CancellationToken cancellation)
    {
        await leftovers.EndTransactions(timing.LeaseSeconds, cancellation);
        await leftovers.Delete(Math.Max(timing.AbandonedSeconds, 2 * timing.LeaseSeconds), cancellation);
    }
}
