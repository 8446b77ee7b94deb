using Hmm.Contracts;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>Which workers there are. One that has been silent for as long as a lease counts as dead.</summary>
internal sealed class WorkerRoll(Database database, Timing timing)
{
    /// <summary>The living workers that can take this host's jobs.</summary>
    public IQueryable<WorkerRow> Alive(HmmContext db) => Heard(db).Where(worker => worker.Protocol >= Protocol.Current);

    public IQueryable<WorkerRow> Heard(HmmContext db)
    {
        double since = -timing.LeaseSeconds;
        return db.Workers.Where(worker => worker.SeenAt > DateTime.UtcNow.AddSeconds(since));
    }

    public async Task<List<WorkerInfo>> List(CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await Alive(db)
            .OrderBy(w => w.Name)
            .Select(w => new WorkerInfo(w.Name, w.Threads, w.Tasks, w.Tokens, w.TokensPerSecond, w.SeenAt))
            .ToListAsync(cancellation);
    }

    /// <summary>Says that a worker is alive, and how it does.</summary>
    public async Task Announce(WorkerRow worker, CancellationToken cancellation)
    {
        await using var db = database.Open();
        while (await Update() == 0)
        {
            // Only an update can take its time from the database's clock.
            db.Workers.Add(worker);
            await db.SaveChangesAsync(cancellation);
        }

        Task<int> Update() =>
            db
                .Workers.Where(w => w.Name == worker.Name)
                .ExecuteUpdateAsync(
                    set =>
                        set.SetProperty(w => w.SeenAt, _ => DateTime.UtcNow)
                            .SetProperty(w => w.Tasks, worker.Tasks)
                            .SetProperty(w => w.Tokens, worker.Tokens)
                            .SetProperty(w => w.TokensPerSecond, worker.TokensPerSecond),
                    cancellation
                );
    }

    public async Task Leave(string name, CancellationToken cancellation)
    {
        await using var db = database.Open();
        await db.Workers.Where(worker => worker.Name == name).ExecuteDeleteAsync(cancellation);
    }
}
