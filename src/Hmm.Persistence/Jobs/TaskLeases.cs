using Hmm.Contracts;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>How long work may go unheard of. Tests shorten these.</summary>
internal sealed record Timing
{
    /// <summary>How long a worker keeps a task without renewing it, and how long a sent task waits at first.</summary>
    public double LeaseSeconds { get; init; } = 10;

    /// <summary>How many workers may take one task before its job fails.</summary>
    public int MostAttempts { get; init; } = 5;

    /// <summary>How often a worker renews its leases, and so how soon it hears that a job was cancelled.</summary>
    public TimeSpan Heartbeat => TimeSpan.FromSeconds(Math.Min(1, LeaseSeconds / 4));
}

/// <summary>Who has which task, and until when. The task rows are the outbox, so the broker may lose any message.</summary>
internal sealed class TaskLeases(Database database, Timing timing)
{
    /// <summary>The most by which the wait for a task that was sent and never taken is multiplied.</summary>
    private const int MostBackOff = 6;

    private readonly double lease = timing.LeaseSeconds;

    /// <summary>Marks as sent, and returns, a job's tasks that are due, within the number that may be in flight.</summary>
    /// <remarks>The bound keeps a backlog from being sent twice, and lets the jobs in a queue take turns.</remarks>
    public async Task<List<TaskRow>> TakeDue(long jobId, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var tasks = db.Tasks.Where(task => task.JobId == jobId);
        var due = tasks.Where(task => (task.DueAt == null || task.DueAt <= DateTime.UtcNow) && task.Attempts < timing.MostAttempts);
        if (!await due.AnyAsync(cancellation))
        {
            return [];
        }

        int threads = await db.Workers.Where(w => w.SeenAt > DateTime.UtcNow.AddSeconds(-lease)).SumAsync(w => w.Threads, cancellation);
        int inFlight = await tasks.CountAsync(task => task.State != TaskState.Waiting && task.DueAt > DateTime.UtcNow, cancellation);
        List<TaskRow> taken = [];
        foreach (var task in await due.AsNoTracking().OrderBy(task => task.Id).Take(Math.Max(0, 2 + (2 * threads) - inFlight)).ToListAsync(cancellation))
        {
            double wait = lease * Math.Min(MostBackOff, task.Sends + 1);
            int changed = await due.Where(t => t.Id == task.Id).ExecuteUpdateAsync(
                set => set.SetProperty(t => t.State, TaskState.Sent)
                    .SetProperty(t => t.Sends, t => t.Sends + 1)
                    .SetProperty(t => t.DueAt, _ => DateTime.UtcNow.AddSeconds(wait)),
                cancellation);
            taken.AddRange(changed > 0 ? [task] : []);
        }

        return taken;
    }

    /// <summary>Makes tasks due at once: those whose messages did not reach the broker, or all if none is given.</summary>
    public async Task Recall(IReadOnlyList<long>? unsent, CancellationToken cancellation)
    {
        await using var db = database.Open();
        await (unsent is null ? db.Tasks : db.Tasks.Where(task => unsent.Contains(task.Id) && task.State == TaskState.Sent))
            .ExecuteUpdateAsync(
                set => set.SetProperty(t => t.State, TaskState.Waiting).SetProperty(t => t.Sends, 0).SetProperty(t => t.DueAt, (DateTime?)null),
                cancellation);
    }

    /// <returns>The task and its job; or null if it is done, or another worker has it.</returns>
    public async Task<Claim?> Claim(long taskId, string worker, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var row = db.Tasks.Where(task => task.Id == taskId);
        int claimed = await row
            .Where(task => task.Attempts < timing.MostAttempts && (task.State != TaskState.Running || task.DueAt <= DateTime.UtcNow))
            .ExecuteUpdateAsync(
                set => set.SetProperty(t => t.State, TaskState.Running)
                    .SetProperty(t => t.Worker, worker)
                    .SetProperty(t => t.Attempts, t => t.Attempts + 1)
                    .SetProperty(t => t.Sends, 0)
                    .SetProperty(t => t.DueAt, _ => DateTime.UtcNow.AddSeconds(lease)),
                cancellation);
        var both = row.Join(db.Jobs, task => task.JobId, job => job.Id, (task, job) => new { job, task }).AsNoTracking();
        if (claimed == 0 || await both.SingleOrDefaultAsync(cancellation) is not { } found)
        {
            return null;
        }

        if (found.job.State == JobState.Queued)
        {
            await db.Jobs.Where(job => job.Id == found.job.Id && job.State == JobState.Queued)
                .ExecuteUpdateAsync(set => set.SetProperty(job => job.State, JobState.Running), cancellation);
        }

        return new Claim(found.job, found.task);
    }

    /// <returns>False if the task is no longer this attempt's to do: it is done, cancelled or with another worker.</returns>
    public async Task<bool> Renew(TaskRow task, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await Held(db, task).ExecuteUpdateAsync(
            set => set.SetProperty(t => t.State, TaskState.Running).SetProperty(t => t.DueAt, _ => DateTime.UtcNow.AddSeconds(lease)),
            cancellation) > 0;
    }

    /// <summary>Gives a task back after an error that another attempt may not meet.</summary>
    public async Task Release(TaskRow task, string error, CancellationToken cancellation)
    {
        await using var db = database.Open();
        double wait = lease / 10 * task.Attempts;
        await Held(db, task).ExecuteUpdateAsync(
            set => set.SetProperty(t => t.State, TaskState.Waiting)
                .SetProperty(t => t.Error, error)
                .SetProperty(t => t.DueAt, _ => DateTime.UtcNow.AddSeconds(wait)),
            cancellation);
    }

    /// <summary>Fails a task's job, unless the task has been done or dropped meanwhile.</summary>
    public async Task Fail(TaskRow task, string error, CancellationToken cancellation)
    {
        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        if (await db.Lock(task.JobId, cancellation) is { } job && await db.Tasks.AnyAsync(t => t.Id == task.Id, cancellation))
        {
            await db.Finish(job, JobState.Failed, error, cancellation);
            await db.SaveChangesAsync(cancellation);
            await transaction.CommitAsync(cancellation);
        }
    }

    /// <summary>Fails the jobs of tasks that are out of attempts, and returns the other jobs that have tasks due.</summary>
    public async Task<List<long>> Sweep(CancellationToken cancellation)
    {
        await using var db = database.Open();
        var due = db.Tasks.AsNoTracking().Where(task => task.DueAt == null || task.DueAt <= DateTime.UtcNow);
        foreach (var task in await due.Where(task => task.Attempts >= timing.MostAttempts).ToListAsync(cancellation))
        {
            string what = task.Kind is TaskKind.Map or TaskKind.Tag ? $"Shard {task.Shard}" : "The update";
            string cause = task.State == TaskState.Running
                ? $"its worker, {task.Worker}, died or stopped answering. It may need more memory, or a smaller --shard-size"
                : task.Error ?? "";
            await Fail(task, $"{what} of round {task.Round} was tried {task.Attempts} times. The last time, {cause.TrimEnd('.')}.", cancellation);
        }

        return await due.Select(task => task.JobId).Distinct().ToListAsync(cancellation);
    }

    /// <summary>Says that a worker is alive.</summary>
    public async Task Announce(string worker, int threads, CancellationToken cancellation)
    {
        await using var db = database.Open();
        if (await db.Workers.Where(w => w.Name == worker).ExecuteUpdateAsync(set => set.SetProperty(w => w.SeenAt, _ => DateTime.UtcNow), cancellation) == 0)
        {
            db.Workers.Add(new WorkerRow { Name = worker, Threads = threads, SeenAt = DateTime.UtcNow });
            await db.SaveChangesAsync(cancellation);
        }
    }

    private static IQueryable<TaskRow> Held(HmmContext db, TaskRow task) =>
        db.Tasks.Where(t => t.Id == task.Id && t.Attempts == task.Attempts);
}
