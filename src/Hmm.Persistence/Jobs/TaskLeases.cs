using Hmm.Contracts;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>Which worker has which task, and until when.</summary>
internal sealed class TaskLeases(Database database, Timing timing)
{
    /// <summary>
    /// After this many attempts, a task may be what kills its workers, and must run with no other beside it.
    /// </summary>
    private const int AttemptsInCompany = 2;

    private readonly double lease = timing.LeaseSeconds;

    /// <param name="taskId">The task.</param>
    /// <param name="worker">Who takes it.</param>
    /// <param name="alone">Whether the worker will do nothing else meanwhile.</param>
    /// <returns>
    /// Null if the task is done, or another worker has it, or it <see cref="MustRunAlone"/> and would not.
    /// </returns>
    public async Task<Claim?> Claim(long taskId, string worker, bool alone)
    {
        await using var db = database.Open();
        int most = alone ? timing.MostAttempts : Math.Min(AttemptsInCompany, timing.MostAttempts);
        int claimed = await Free(db, taskId, worker)
            .Where(task => task.Attempts < most)
            .Where(task => db.Jobs.Any(job => job.Id == task.JobId && job.Protocol <= Protocol.Current))
            .ExecuteUpdateAsync(set =>
                set.SetProperty(t => t.State, TaskState.Running)
                    .SetProperty(t => t.Worker, worker)
                    .SetProperty(t => t.Attempts, t => t.Attempts + 1)
                    .SetProperty(t => t.Sends, 0)
                    .SetProperty(t => t.DueAt, _ => DateTime.UtcNow.AddSeconds(lease))
            );
        var both = db
            .Tasks.Where(task => task.Id == taskId && task.Worker == worker)
            .Join(db.Jobs, task => task.JobId, job => job.Id, (task, job) => new { job, task });
        if (claimed == 0 || await both.AsNoTracking().SingleOrDefaultAsync() is not { } found)
        {
            return null;
        }

        if (found.job.State == JobState.Queued)
        {
            await db
                .Jobs.Where(job => job.Id == found.job.Id && job.State == JobState.Queued)
                .ExecuteUpdateAsync(set =>
                    set.SetProperty(job => job.State, JobState.Running)
                        .SetProperty(job => job.StartedAt, DateTime.UtcNow)
                );
        }

        if (found.task.Attempts > 1)
        {
            await MarkUntidy(db, db.Tasks.Where(task => task.Id == taskId), CancellationToken.None);
        }

        return new Claim(found.job, found.task);
    }

    /// <summary>If a task is a map, those of its job that are for some shards and have not been tried.</summary>
    public async Task<List<long>> FreeMapsBeside(long taskId, List<(long Job, int Shard)> shards)
    {
        await using var db = database.Open();
        int[] numbers = [.. shards.Select(key => key.Shard).Distinct()];
        var maps = db.Tasks.Where(task => task.Kind == TaskKind.Map);
        var free = await maps.Where(task => maps.Any(given => given.Id == taskId && given.JobId == task.JobId))
            .Where(task => task.Attempts == 0 && EF.Parameter(numbers).Contains(task.Shard))
            .OrderBy(task => task.Id)
            .Select(task => new { task.Id, task.JobId, task.Shard })
            .ToListAsync();
        return [.. free.Where(task => shards.Contains((task.JobId, task.Shard))).Select(task => task.Id)];
    }

    public async Task<bool> MustRunAlone(long taskId)
    {
        await using var db = database.Open();
        return await Free(db, taskId, null).AnyAsync(task => task.Attempts >= AttemptsInCompany);
    }

    /// <returns>
    /// Whether the job still counts on this worker's trainer; and its update, if that is ready and kept for it.
    /// </returns>
    public async Task<(bool IsHolder, long? Update)> Kept(long jobId, string worker, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var kept = db.Tasks.Where(task => task.JobId == jobId && task.Worker == worker && task.Attempts == 0);
        var found = await db
            .Jobs.Where(job => job.Id == jobId && job.Holder == worker)
            .Select(_ => new { Update = kept.Min(task => (long?)task.Id) })
            .SingleOrDefaultAsync(cancellation);
        return (found is not null, found?.Update);
    }

    /// <returns>Those of the tasks that are no longer this worker's: done, cancelled or with another worker.</returns>
    public async Task<IEnumerable<long>> Renew(long[] ids, string worker, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var held = db.Tasks.Where(task => ids.Contains(task.Id) && task.Worker == worker);
        int renewed = await held.ExecuteUpdateAsync(
            set =>
                set.SetProperty(t => t.State, TaskState.Running)
                    .SetProperty(t => t.DueAt, _ => DateTime.UtcNow.AddSeconds(lease)),
            cancellation
        );
        return renewed == ids.Length ? [] : ids.Except(await held.Select(task => task.Id).ToListAsync(cancellation));
    }

    /// <summary>Gives a task back after an error that another attempt may not meet.</summary>
    public async Task Release(TaskRow task, string error)
    {
        await using var db = database.Open();
        double wait = lease / 10 * task.Attempts;
        await db
            .Tasks.Where(t => t.Id == task.Id && t.Worker == task.Worker)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(t => t.State, TaskState.Waiting)
                    .SetProperty(t => t.Worker, (string?)null)
                    .SetProperty(t => t.Error, error)
                    .SetProperty(t => t.DueAt, _ => DateTime.UtcNow.AddSeconds(wait))
            );
    }

    /// <summary>
    /// Gives back the tasks of a worker that is stopping. That is no fault of theirs, so it costs no attempt.
    /// </summary>
    public async Task HandBack(string worker, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var held = db.Tasks.Where(task => task.Worker == worker && task.State == TaskState.Running);
        await MarkUntidy(db, held, cancellation);
        await held.ExecuteUpdateAsync(
            set =>
                set.SetProperty(t => t.State, TaskState.Waiting)
                    .SetProperty(t => t.Worker, (string?)null)
                    .SetProperty(t => t.Attempts, t => t.Attempts > 0 ? t.Attempts - 1 : 0)
                    .SetProperty(t => t.DueAt, (DateTime?)null),
            cancellation
        );
    }

    /// <summary>Fails a task's job, unless the task has been done or dropped meanwhile.</summary>
    /// <returns>Whether it did.</returns>
    public async Task<bool> Fail(TaskRow task, string error, CancellationToken cancellation)
    {
        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        if (await db.LockJobOf(task, cancellation) is not { } job)
        {
            return false;
        }

        await db.Finish(job, JobState.Failed, error, cancellation);
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
        return true;
    }

    /// <summary>The task, if nobody has it or it is being kept for this worker.</summary>
    private static IQueryable<TaskRow> Free(HmmContext db, long taskId, string? worker) =>
        db.Tasks.Where(task => task.Id == taskId)
            .Where(t =>
                t.State != TaskState.Running || t.DueAt <= DateTime.UtcNow || (t.Worker == worker && t.Attempts == 0)
            );

    private static Task<int> MarkUntidy(HmmContext db, IQueryable<TaskRow> cutShort, CancellationToken cancellation) =>
        db.Jobs.Where(job => job.Output != null && !job.IsUntidy && cutShort.Any(task => task.JobId == job.Id))
            .ExecuteUpdateAsync(set => set.SetProperty(job => job.IsUntidy, true), cancellation);
}
