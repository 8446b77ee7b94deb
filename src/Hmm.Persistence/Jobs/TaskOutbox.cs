using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>Which tasks are to be sent. The task rows are the outbox, so the broker may lose any message.</summary>
internal sealed class TaskOutbox(Database database, WorkerRoll workers, Timing timing)
{
    /// <summary>The most by which the wait for a task that was sent and never taken is multiplied.</summary>
    private const int MaxBackOff = 6;

    /// <summary>How many threads the workers had when tasks were last taken.</summary>
    public int Slots { get; private set; }

    /// <summary>
    /// Marks as sent, and returns, a job's tasks that are due, within the number that may be in flight.
    /// </summary>
    /// <remarks>The bound keeps a backlog from being sent twice, and lets the jobs in a queue take turns.</remarks>
    public async Task<List<TaskRow>> TakeDue(long jobId, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var tasks = db.Tasks.Where(task => task.JobId == jobId);
        var due = Due(tasks).Where(task => task.Attempts < timing.MostAttempts);
        if (!await due.AnyAsync(cancellation))
        {
            return [];
        }

        Slots = await workers.Alive(db).SumAsync(worker => worker.Threads, cancellation);
        int inFlight = await tasks.CountAsync(
            task => task.State != TaskState.Waiting && task.DueAt > DateTime.UtcNow,
            cancellation
        );
        int room = Math.Max(0, 2 + (2 * Slots) - inFlight);

        // Later stages go first, since they use up what the earlier ones have stored.
        var next = due.AsNoTracking().OrderByDescending(task => task.Stage).ThenBy(task => task.Id);
        var chosen = await next.Take(room).ToListAsync(cancellation);
        if (chosen.Count == 0)
        {
            return [];
        }

        // Two senders may choose overlapping tasks, and then both send them. Only one worker can claim each.
        var ids = chosen.ConvertAll(task => task.Id);
        double wait = timing.LeaseSeconds * Math.Min(MaxBackOff, chosen.Min(task => task.Sends) + 1);
        int marked = await due.Where(task => ids.Contains(task.Id))
            .ExecuteUpdateAsync(
                set =>
                    set.SetProperty(t => t.State, TaskState.Sent)
                        .SetProperty(t => t.Sends, t => t.Sends + 1)
                        .SetProperty(t => t.DueAt, _ => DateTime.UtcNow.AddSeconds(wait)),
                cancellation
            );
        return marked > 0 ? chosen : [];
    }

    /// <summary>Makes tasks due at once, since their messages will reach no worker.</summary>
    public async Task Recall(IReadOnlyList<long> ids, CancellationToken cancellation)
    {
        await using var db = database.Open();
        await MakeDue(db.Tasks.Where(task => ids.Contains(task.Id) && task.State == TaskState.Sent), cancellation);
    }

    /// <summary>Makes every task due at once, since the queues and the workers are known to be gone.</summary>
    public async Task RecallAll(CancellationToken cancellation)
    {
        await using var db = database.Open();
        await MakeDue(db.Tasks, cancellation);
    }

    public async Task<List<long>> JobsWithTasksDue(CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await Due(db.Tasks).Select(task => task.JobId).Distinct().ToListAsync(cancellation);
    }

    /// <summary>The tasks that nobody has any more, and that may not be tried again.</summary>
    public async Task<List<TaskRow>> Exhausted(CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await Due(db.Tasks)
            .Where(task => task.Attempts >= timing.MostAttempts)
            .AsNoTracking()
            .ToListAsync(cancellation);
    }

    /// <summary>How many tasks no worker has.</summary>
    public async Task<int> CountWaiting(CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Tasks.CountAsync(task => task.State != TaskState.Running, cancellation);
    }

    /// <summary>The trace of the request that started a job.</summary>
    public async Task<string?> TraceOf(long jobId, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db
            .Jobs.Where(job => job.Id == jobId)
            .Select(job => job.TraceParent)
            .SingleOrDefaultAsync(cancellation);
    }

    private static IQueryable<TaskRow> Due(IQueryable<TaskRow> tasks) =>
        tasks.Where(task => task.DueAt == null || task.DueAt <= DateTime.UtcNow);

    private static Task<int> MakeDue(IQueryable<TaskRow> tasks, CancellationToken cancellation) =>
        tasks.ExecuteUpdateAsync(
            set =>
                set.SetProperty(t => t.State, TaskState.Waiting)
                    .SetProperty(t => t.Sends, 0)
                    .SetProperty(t => t.DueAt, (DateTime?)null),
            cancellation
        );
}
