using Hmm.Contracts;
using Hmm.Formats.Splits;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Schema;

namespace Hmm.Persistence.Jobs;

/// <summary>What a task made of a shard, of a split or of other results.</summary>
/// <param name="Parts">Its statistics, packed tokens or text; none if it wrote its file's output itself.</param>
/// <param name="Report">What it found in its split, if it had one.</param>
internal sealed record TaskResult(IReadOnlyList<Blob> Parts, SplitReport? Report = null)
{
    public string? Warning { get; init; }

    public bool IsWritten => Parts.Count == 0;
}

/// <summary>
/// What tasks read and write. A result is stored in the transaction that deletes its task, so only once.
/// </summary>
internal sealed class TaskResults(Database database, BlobStore store, Timing timing)
{
    /// <summary>The packed statistics that a task is to add up, in order, read one at a time.</summary>
    public IEnumerable<ReadOnlyMemory<byte>> Addends(Claim claim)
    {
        using var db = database.Open();
        var addends = db.AddendsOf(claim.Job, claim.Task).Where(_ => db.Tasks.Any(t => t.Id == claim.Task.Id));
        long[] ids = [.. addends.Select(result => result.Id)];
        foreach (long id in ids.Length > 0 ? ids : throw new SupersededException())
        {
            yield return store.Get(db.Results.Where(result => result.Id == id).ToBlob());
        }
    }

    /// <summary>Stores a result, and adds whatever tasks can now start.</summary>
    /// <returns>The pass's update, if that is all that is left of it and this worker is to make it.</returns>
    public async Task<long?> Store(Claim claim, TaskResult result, CancellationToken cancellation)
    {
        var task = claim.Task;
        await using var transaction = await TaskTransaction.Begin(database, store, claim, cancellation);
        await transaction.Insert(task.Stage, task.Shard, result.Parts, cancellation);
        var split = result.Report is null ? null : await transaction.Db.SplitOf(claim, cancellation);
        var (db, job) = (transaction.Db, await transaction.Lock(cancellation));
        if (task.Stage > Stages.Map)
        {
            await transaction.Delete(db.AddendsOf(job, task), cancellation);
        }

        job.Pending -= task.Stage > Stages.Map ? 0 : 1;
        job.Warn(result.Warning);
        await (split is null ? Task.CompletedTask : transaction.EndSplit(job, split, result, cancellation));
        bool leadsNowhere = result.IsWritten && job.Pending > 0;
        var update = leadsNowhere ? null : await Follow(db, job, split?.File, cancellation);
        if (update is not null && job.Holder is not null)
        {
            // Kept for the worker that has the trainer, which looks for it. If that has died, the lease runs out.
            (update.State, update.Worker) = (TaskState.Running, job.Holder);
            update.DueAt = await db.InSeconds(timing.LeaseSeconds, cancellation);
        }

        await transaction.EndTask(cancellation);
        return (update?.Worker ?? task.Worker) == task.Worker ? update?.Id : null;
    }

    /// <summary>Adds the tasks that follow from a result, or from the end of a file's cutting.</summary>
    /// <returns>The pass's update, if that is among them.</returns>
    public static async Task<TaskRow?> Follow(HmmContext db, JobRow job, int? file, CancellationToken cancellation)
    {
        if (job is { Division: not Division.Shards, Pending: 0, Cutting: 0, Notes: null })
        {
            await db.EndReading(job, cancellation);
        }

        if (job.Kind == JobKind.Tag)
        {
            await db.BeginOutputs(job, file, cancellation);
            return null;
        }

        return job.Division == Division.Packing ? null : await db.BeginSums(job, cancellation);
    }
}
