using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Hmm.Hosting;

/// <summary>
/// Does something over and over while the host runs. A failure is logged once, and the next turn tries again.
/// </summary>
internal abstract partial class RepeatingService(TimeSpan period, ILogger log) : BackgroundService
{
    protected abstract Task Turn(CancellationToken cancellation);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(period);
        bool failing = false;
        do
        {
            try
            {
                await Turn(stoppingToken);
                failing = false;
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                if (!failing)
                {
                    LogFailure(log, error.GetBaseException().Message);
                }

                failing = true;
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Warning, "Failed, and will keep trying: {Cause}")]
    private static partial void LogFailure(ILogger log, string cause);
}
