using MassTransit;
using Microsoft.Extensions.Logging;

namespace Hmm.Hosting;

/// <summary>Ends the process if the bus stays down while the broker is up. Such a bus cannot be restarted.</summary>
internal sealed class BusKeeper(BrokerLink link, IBusControl bus, ILogger<BusKeeper> log)
    : RepeatingService(TimeSpan.FromSeconds(3), log)
{
    /// <summary>How many turns in a row the bus has to connect. It tries at least every 30 s.</summary>
    private const int Patience = 40;

    private int turnsDown;

    protected override async Task Turn(CancellationToken cancellation)
    {
        int before = Interlocked.Exchange(ref turnsDown, 0);
        await link.Ask(cancellation);
        turnsDown = bus.CheckHealth().Status == BusHealthStatus.Healthy ? 0 : before + 1;
        if (turnsDown >= Patience)
        {
            await Console.Error.WriteLineAsync("The broker answers, but the bus has given up. Start this host again.");
            Environment.Exit(1);
        }
    }
}
