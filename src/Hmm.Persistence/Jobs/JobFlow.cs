using Hmm.Contracts;
using Hmm.Persistence.Schema;
using Hmm.Training;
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
        var row = db.Jobs.Where(job => job.Id == task.JobId);
        await row.ExecuteUpdateAsync(set => set.SetProperty(job => job.Round, job => job.Round), cancellation);
        return await row.Where(_ => db.Tasks.Any(t => t.Id == task.Id)).SingleOrDefaultAsync(cancellation);
    }

    /// <summary>Adds a task for every shard of the job's present round.</summary>
    public static void BeginRound(this HmmContext db, JobRow job) =>
        db.BeginStage(job, 0, job.Kind == JobKind.Tag ? TaskKind.Tag : TaskKind.Map, JobWork.Plan(job).Count);

    /// <summary>
    /// Follows a finished stage by the next level of <see cref="SumTree"/>, whose root is the update.
    /// </summary>
    public static void BeginSums(this HmmContext db, JobRow job)
    {
        int sums = SumTree.Above(job.StageTasks);
        db.BeginStage(job, job.Stage + 1, sums > 1 ? TaskKind.Add : TaskKind.Update, sums);
    }

    /// <summary>Ends a job. One that did not succeed keeps only its checkpoint, from which a retry goes on.</summary>
    public static async Task Finish(
        this HmmContext db,
        JobRow job,
        JobState state,
        string? error,
        CancellationToken cancellation
    )
    {
        (job.State, job.Error, job.FinishedAt) = (state, error, DateTime.UtcNow);
        if (state == JobState.Succeeded || job.HasMadeVersion())
        {
            await db.Chunks.Where(chunk => chunk.JobId == job.Id).ExecuteDeleteAsync(cancellation);
            await db.Checkpoints.Where(checkpoint => checkpoint.JobId == job.Id).ExecuteDeleteAsync(cancellation);
        }
        else
        {
            await db.Results.Where(result => result.JobId == job.Id).ExecuteDeleteAsync(cancellation);
        }

        // Last, since the heartbeats of the workers that have these tasks wait from here until the commit.
        await db.Tasks.Where(task => task.JobId == job.Id).ExecuteDeleteAsync(cancellation);
    }

    public static bool HasMadeVersion(this JobRow job) => job is { Kind: not JobKind.Tag, Version: not null };

    private static void BeginStage(this HmmContext db, JobRow job, int stage, TaskKind kind, int tasks)
    {
        (job.Stage, job.StageTasks, job.Pending) = (stage, tasks, tasks);
        db.Tasks.AddRange(
            Enumerable
                .Range(0, tasks)
                .Select(shard => new TaskRow
                {
                    JobId = job.Id,
                    Round = job.Round,
                    Stage = stage,
                    Shard = shard,
                    Kind = kind,
                })
        );
    }
}
