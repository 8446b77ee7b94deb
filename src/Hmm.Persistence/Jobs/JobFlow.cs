using Hmm.Contracts;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>
/// A job's way from stage to stage. Each step runs in the caller's transaction, with the job's row locked.
/// </summary>
internal static class JobFlow
{
    /// <summary>Reads a job and holds it against other writers. Whoever changes its tasks does this first.</summary>
    public static async Task<JobRow?> Lock(this HmmContext db, long jobId, CancellationToken cancellation)
    {
        var row = db.Jobs.Where(job => job.Id == jobId);
        await row.ExecuteUpdateAsync(set => set.SetProperty(job => job.Round, job => job.Round), cancellation);
        return await row.SingleOrDefaultAsync(cancellation);
    }

    /// <returns>The task's job, locked; or null if the task is gone. It cannot go while the lock is held.</returns>
    public static async Task<JobRow?> LockJobOf(this HmmContext db, TaskRow task, CancellationToken cancellation)
    {
        // One trip, since all the job's tasks queue for this lock; but two statements, so that the second sees whatever
        // was committed while the first waited.
        var locked = db.Jobs.FromSql(
            $"""
            UPDATE jobs SET round = round WHERE id = {task.JobId};
            SELECT * FROM jobs WHERE id = {task.JobId} AND EXISTS (SELECT 1 FROM tasks WHERE id = {task.Id})
            """
        );
        return (await locked.ToListAsync(cancellation)).SingleOrDefault();
    }

    /// <summary>Adds the tasks for whatever a new or retried job has yet to do of its present pass.</summary>
    public static async Task Begin(this HmmContext db, JobRow job, CancellationToken cancellation)
    {
        job.StartedAt = null;
        if (job.Division != Division.Shards)
        {
            await db.BeginSplits(job, cancellation);
            return;
        }

        var done = await db.ResultsOf(job, Stages.Map).Select(result => result.Shard).ToListAsync(cancellation);
        db.BeginRound(job, done);
        await (job.Kind == JobKind.Tag ? db.BeginOutputs(job, null, cancellation) : Task.CompletedTask);
    }

    /// <summary>Adds a task for every shard of the job's present pass that is not done.</summary>
    public static void BeginRound(this HmmContext db, JobRow job, IEnumerable<int>? done = null)
    {
        int[] missing = [.. Enumerable.Range(0, job.Shards = JobWork.Plan(job).Count).Except(done ?? [])];
        (job.Pending, job.DoneAtStart) = (missing.Length, 1 - ((double)missing.Length / job.Shards));
        var kind = job.Kind == JobKind.Tag ? TaskKind.Tag : TaskKind.Map;
        Array.ForEach(missing, shard => db.AddTask(job, kind, Stages.Map, shard));
    }

    public static TaskRow AddTask(this HmmContext db, JobRow job, TaskKind kind, int stage, int shard) =>
        db
            .Tasks.Add(
                new TaskRow
                {
                    JobId = job.Id,
                    Round = job.Round,
                    Stage = stage,
                    Shard = shard,
                    Kind = kind,
                    IsTagging = job.Kind == JobKind.Tag,
                }
            )
            .Entity;

    public static IQueryable<ResultRow> ResultsOf(this HmmContext db, JobRow job, int stage) =>
        db.Results.Where(result => result.JobId == job.Id && result.Stage == stage);

    /// <summary>The value of the one result that a query finds, unless its task has been done meanwhile.</summary>
    public static Blob ToBlob(this IQueryable<ResultRow> result) =>
        result.Select(row => new Blob(row.Data, row.Key)).SingleOrDefault() ?? throw new SupersededException();

    /// <summary>A time to come, by the database's clock.</summary>
    public static Task<DateTime> InSeconds(this HmmContext db, double seconds, CancellationToken cancellation) =>
        db.Cluster.Select(_ => DateTime.UtcNow.AddSeconds(seconds)).SingleAsync(cancellation);

    /// <summary>Ends a job. One that did not succeed keeps what a retry goes on from.</summary>
    public static async Task Finish(
        this HmmContext db,
        JobRow job,
        JobState state,
        string? error,
        CancellationToken cancellation
    )
    {
        (job.State, job.Error, job.FinishedAt) = (state, error, DateTime.UtcNow);
        job.Holder = null;
        job.IsUntidy |= job.Output is not null && state != JobState.Succeeded;
        bool isOver = state == JobState.Succeeded || job.HasMadeVersion();
        if (isOver)
        {
            await db.Chunks.Where(chunk => chunk.JobId == job.Id).ExecuteDeleteAsync(cancellation);
            await db.Checkpoints.Where(checkpoint => checkpoint.JobId == job.Id).ExecuteDeleteAsync(cancellation);
        }

        // Tagging keeps its text until that is written in place. Training keeps only a corpus that is wholly packed.
        var results = db.Results.Where(result => result.JobId == job.Id);
        if (job.Kind == JobKind.Tag ? isOver && job.Output is not null : isOver || job.Division != Division.Shards)
        {
            await results.ExecuteDeleteAsync(cancellation);
            await db.Splits.Where(split => split.JobId == job.Id).ExecuteDeleteAsync(cancellation);
        }
        else if (job.Kind != JobKind.Tag)
        {
            await results.Where(result => result.Stage >= Stages.Map).ExecuteDeleteAsync(cancellation);
        }

        // Last, since the heartbeats of the workers that have these tasks wait from here until the commit.
        await db.Tasks.Where(task => task.JobId == job.Id).ExecuteDeleteAsync(cancellation);
    }

    public static bool HasMadeVersion(this JobRow job) => job is { Kind: not JobKind.Tag, Version: not null };
}
