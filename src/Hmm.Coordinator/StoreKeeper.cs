using System.Diagnostics;
using Hmm.Hosting;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Jobs;
using Microsoft.Extensions.Logging;

namespace Hmm.Coordinator;

/// <summary>Clears away what dead workers and deleted jobs have left in the store and among outputs.</summary>
internal sealed class StoreKeeper(BlobSweep sweep, OutputTidier tidier, Timing timing, ILogger<StoreKeeper> log)
    : RepeatingService(TimeSpan.FromSeconds(timing.LeaseSeconds / 2), log)
{
    /// <summary>A large store takes long to list, so a sweep is followed by up to this many times its length.</summary>
    private const int Rest = 20;

    protected override async Task Turn(CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        await sweep.Run(cancellation);
        await tidier.TidyEndedJobs(timing.LeaseSeconds, cancellation);
        double rest = Math.Min(6 * timing.LeaseSeconds, Rest * Stopwatch.GetElapsedTime(started).TotalSeconds);
        await Task.Delay(TimeSpan.FromSeconds(rest), cancellation);
    }
}
