using System.Text.Json;
using Hmm.Contracts;
using Hmm.Models;
using Hmm.Persistence.Models;
using Hmm.Persistence.Schema;
using Hmm.Training;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>
/// What tasks read and write. A result is stored in the transaction that deletes its task, so only once.
/// </summary>
internal sealed class TaskResults(Database database)
{
    /// <summary>The packed statistics that a task is to add up, in order, read one at a time.</summary>
    public IEnumerable<byte[]> Addends(TaskRow task)
    {
        using var db = database.Open();
        var addends = Addends(db, task).Where(_ => db.Tasks.Any(t => t.Id == task.Id));
        int[] shards = [.. addends.Select(result => result.Shard).OrderBy(shard => shard)];
        foreach (int shard in shards.Length > 0 ? shards : throw new SupersededException())
        {
            yield return addends.Where(result => result.Shard == shard).Select(result => result.Data).SingleOrDefault()
                ?? throw new SupersededException();
        }
    }

    /// <summary>Stores a shard's statistics or output, or a sum. The last of a stage starts the next.</summary>
    /// <returns>The round's update, if that is all that is now left of the round.</returns>
    public async Task<long?> Store(Claim claim, IReadOnlyList<byte[]> parts, CancellationToken cancellation)
    {
        var task = claim.Task;
        var rows = parts.Select((data, part) => new object?[] { task.JobId, task.Stage, task.Shard, part, data });
        TaskRow? update = null;
        await Complete(
            claim,
            db => db.BulkInsert("results", "job_id, stage, shard, part, data", rows, cancellation),
            async (db, job) =>
            {
                if (job.Pending == 0 && task.Kind == TaskKind.Tag)
                {
                    await db.Finish(job, JobState.Succeeded, null, cancellation);
                }
                else if (job.Pending == 0)
                {
                    db.BeginSums(job);
                    update = db.Tasks.Local.FirstOrDefault(added => added.Kind == TaskKind.Update);
                }
            },
            cancellation
        );
        return update?.Id;
    }

    /// <summary>Ends a round with the checkpoint from which the next starts.</summary>
    public Task Advance(
        Claim claim,
        RoundReport report,
        Checkpoints checkpoints,
        Checkpoint next,
        CancellationToken cancellation
    ) =>
        Complete(
            claim,
            _ => Task.CompletedTask,
            async (db, job) =>
            {
                Record(db, job, report);
                job.Round++;
                await checkpoints.Write(db, job.Round, next, cancellation);
                db.BeginRound(job);
            },
            cancellation
        );

    /// <summary>Ends the last round with the model's next version.</summary>
    public Task Publish(Claim claim, RoundReport report, Model model, CancellationToken cancellation)
    {
        VersionRow version = null!;
        return Complete(
            claim,
            async db => version = await VersionWriter.Write(db, claim.Job.Model, model, cancellation),
            async (db, job) =>
            {
                var earlier = await db
                    .Rounds.Where(round => round.JobId == job.Id)
                    .Select(round => round.Report)
                    .ToListAsync(cancellation);
                version.DevScore = earlier
                    .Select(json => JsonSerializer.Deserialize<RoundInfo>(json, Wire.Options)!.DevScore)
                    .Append(report.DevScore)
                    .Max();
                version.Corpus = await db
                    .Corpora.Where(c => c.Id == job.CorpusId)
                    .Select(c => c.Hash)
                    .SingleOrDefaultAsync(cancellation);
                (version.JobId, version.Options) = (job.Id, job.Options);
                Record(db, job, report);
                string? shortfall = AccuracyBar.Shortfall(job.MinAccuracy, version.DevScore);
                job.Version = await VersionWriter.Number(db, version, job.Publish && shortfall is null, cancellation);
                await (
                    shortfall is null
                        ? db.Finish(job, JobState.Succeeded, null, cancellation)
                        : db.Finish(
                            job,
                            JobState.Failed,
                            $"{shortfall} It is not served, but `hmm models promote {job.Model}@{job.Version}` would serve it.",
                            cancellation
                        )
                );
            },
            cancellation
        );
    }

    private static IQueryable<ResultRow> Addends(HmmContext db, TaskRow task)
    {
        int first = task.Shard * SumTree.FanIn;
        return db.Results.Where(r =>
            r.JobId == task.JobId && r.Stage == task.Stage - 1 && r.Shard >= first && r.Shard < first + SumTree.FanIn
        );
    }

    private static void Record(HmmContext db, JobRow job, RoundReport report)
    {
        var info = new RoundInfo(
            job.Round,
            report.Stage,
            report.Iteration,
            report.LogLikelihood,
            report.Objective,
            report.DevScore,
            report.Note
        );
        db.Rounds.Add(
            new RoundRow
            {
                JobId = job.Id,
                Round = job.Round,
                Report = JsonSerializer.Serialize(info, Wire.Options),
            }
        );
    }

    /// <summary>
    /// Commits a task's result, if this is the first attempt to finish. Any may be, since all compute the same.
    /// </summary>
    /// <param name="claim">The task.</param>
    /// <param name="prepare">Long writes, made before the job is locked.</param>
    /// <param name="change">The rest.</param>
    /// <param name="cancellation">Stops the work.</param>
    private async Task Complete(
        Claim claim,
        Func<HmmContext, Task> prepare,
        Func<HmmContext, JobRow, Task> change,
        CancellationToken cancellation
    )
    {
        var task = claim.Task;
        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await prepare(db);
        var job = await db.LockJobOf(task, cancellation) ?? throw new SupersededException();
        job.Pending--;
        if (task.Stage > 0)
        {
            await Addends(db, task).ExecuteDeleteAsync(cancellation);
        }

        await change(db, job);
        int shards = task.Stage == 0 ? 1 : 0;
        await db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO shares (job_id, worker, shards, reductions, seconds)
            VALUES ({job.Id}, {task.Worker}, {shards}, {1 - shards}, {claim.Seconds})
            ON CONFLICT (job_id, worker) DO UPDATE SET shards = shares.shards + excluded.shards,
              reductions = shares.reductions + excluded.reductions, seconds = shares.seconds + excluded.seconds;
            DELETE FROM tasks WHERE id = {task.Id}
            """,
            cancellation
        );
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
    }
}
