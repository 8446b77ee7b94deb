using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence;

/// <summary>What a process that died or froze leaves in the database.</summary>
internal sealed class Leftovers(Database database)
{
    /// <summary>
    /// Ends the transactions of workers that have been silent for so long. Their locks would stop a job for good.
    /// </summary>
    public async Task EndTransactions(double seconds, CancellationToken cancellation)
    {
        await using var db = database.Open();
        await db.EndTransactionsOfSilentWorkers(TimeSpan.FromSeconds(seconds), cancellation);
    }

    /// <summary>Deletes the unfinished uploads and the workers that nothing has been heard of for so long.</summary>
    public async Task Delete(double seconds, CancellationToken cancellation)
    {
        await using var db = database.Open();
        double since = -seconds;
        await db
            .Corpora.Where(c => c.Hash == null && c.TouchedAt <= DateTime.UtcNow.AddSeconds(since))
            .ExecuteDeleteAsync(cancellation);
        await db.Workers.Where(w => w.SeenAt <= DateTime.UtcNow.AddSeconds(since)).ExecuteDeleteAsync(cancellation);
    }
}
