using Hmm.Persistence;
using Hmm.Persistence.Jobs;
using Hmm.Storage;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Hmm.Hosting;

/// <summary>
/// Brings the tables up to date before anything else starts, and later tells whether they can be reached.
/// </summary>
internal sealed class DatabaseStartup(
    Database database,
    ClusterSettings settings,
    TaskOutbox outbox,
    Leftovers leftovers
) : IHostedService, IHealthCheck
{
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            await using var db = database.Open();
            await db.Migrate(cancellationToken);
        }
        catch (Exception error) when (Database.Cause(error) is { } cause)
        {
            throw new HmmException(
                $"The database cannot be used: {cause.Message.TrimEnd('.')}. Check that it runs, and its address.",
                error
            );
        }

        if (settings.Store is { } store)
        {
            FileSystem.Of(store).Prepare(store);
        }

        if (settings.IsEmbedded)
        {
            // The queues, the workers and the uploads of the run before went with its process.
            await outbox.RecallAll(cancellationToken);
            await leftovers.Delete(0, cancellationToken);
        }
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        // Cancelled or not, Npgsql waits out its own, longer, timeout for a server that takes the socket and is silent.
        return await Answers(cancellationToken).WaitAsync(cancellationToken)
            ? HealthCheckResult.Healthy()
            : HealthCheckResult.Unhealthy();
    }

    private async Task<bool> Answers(CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Database.CanConnectAsync(cancellation);
    }
}
