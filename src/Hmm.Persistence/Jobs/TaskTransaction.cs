using Hmm.Persistence.Blobs;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>The transaction that records what a task did. Of several attempts, only the first can end it.</summary>
/// <remarks>Any may be the first, since all compute the same. Long writes come before the job is locked.</remarks>
internal sealed class TaskTransaction(HmmContext db, BlobStore store, Claim claim) : IAsyncDisposable
{
    public HmmContext Db => db;

    /// <summary>The keys of values that no row names once this commits.</summary>
    public List<string?> Spent { get; } = [];

    public static async Task<TaskTransaction> Begin(
        Database database,
        BlobStore store,
        Claim claim,
        CancellationToken cancellation
    )
    {
        var transaction = new TaskTransaction(database.Open(), store, claim);
        await transaction.Db.Database.BeginTransactionAsync(cancellation);
        return transaction;
    }

    public Task Insert(int stage, int shard, IReadOnlyList<Blob> parts, CancellationToken cancellation)
    {
        var rows = parts.Select((blob, i) => new object?[] { claim.Job.Id, stage, shard, i, blob.Data, blob.Key });
        return parts.Count == 0
            ? Task.CompletedTask
            : db.BulkInsert("results", "job_id, stage, shard, part, data, key", rows, cancellation);
    }

    /// <returns>The job as it now stands.</returns>
    public async Task<JobRow> Lock(CancellationToken cancellation) =>
        await db.LockJobOf(claim.Task, cancellation) ?? throw new SupersededException();

    public async Task Delete(IQueryable<ResultRow> results, CancellationToken cancellation)
    {
        Spent.AddRange(store.Folder is null ? [] : await results.Select(row => row.Key).ToListAsync(cancellation));
        await results.ExecuteDeleteAsync(cancellation);
    }

    /// <summary>Deletes the values of a job that needs them no more, without waiting for the sweep.</summary>
    public async Task DeleteValuesOf(JobRow job, CancellationToken cancellation)
    {
        var keys = db.Chunks.Where(row => row.JobId == job.Id).Select(row => row.Key);
        Spent.AddRange(await keys.ToListAsync(cancellation));
        await Delete(db.Results.Where(row => row.JobId == job.Id), cancellation);
    }

    /// <summary>Commits, with the task deleted and counted to its worker.</summary>
    public async Task EndTask(CancellationToken cancellation)
    {
        var task = claim.Task;
        int shards = task.Stage is Stages.Map or Stages.Pack ? 1 : 0;
        await db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO shares (job_id, worker, shards, reductions, seconds)
            VALUES ({task.JobId}, {task.Worker}, {shards}, {1 - shards}, {claim.Seconds})
            ON CONFLICT (job_id, worker) DO UPDATE SET shards = shares.shards + excluded.shards,
              reductions = shares.reductions + excluded.reductions, seconds = shares.seconds + excluded.seconds;
            DELETE FROM tasks WHERE id = {task.Id}
            """,
            cancellation
        );
        await Commit(cancellation);
    }

    public async Task Commit(CancellationToken cancellation)
    {
        await db.SaveChangesAsync(cancellation);
        await db.Database.CommitTransactionAsync(cancellation);
        if (Spent.Count > 0)
        {
            // Not awaited, since the tasks that follow are yet to be sent.
            _ = Task.Run(() => store.Discard(Spent), CancellationToken.None);
        }
    }

    public ValueTask DisposeAsync() => db.DisposeAsync();
}
