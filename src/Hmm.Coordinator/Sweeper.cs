using Hmm.Hosting;
using Hmm.Persistence.Jobs;
using Microsoft.Extensions.Logging;

namespace Hmm.Coordinator;

/// <summary>Sends again the tasks whose worker or message was lost.</summary>
internal sealed class Sweeper(TaskLeases leases, Dispatcher dispatcher, Timing timing, ILogger<Sweeper> log)
    : RepeatingService(timing.Heartbeat / 2, log)
{
    protected override async Task Turn(CancellationToken cancellation)
    {
        foreach (long job in await leases.Sweep(cancellation))
        {
            await dispatcher.Dispatch(job, cancellation);
        }
    }
}
