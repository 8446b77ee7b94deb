using Hmm.Persistence.Blobs;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Hmm.Storage;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.InPlace;

/// <summary>The files that a job writes in place.</summary>
internal sealed class Outputs(Database database, BlobStore store, AllowList access)
{
    /// <param name="job">The job.</param>
    /// <param name="name">The output's path in the job's folder; null for a job with one output.</param>
    public static Address AddressOf(JobRow job, string? name) =>
        name is null ? Address.Parse(job.Output) : Address.Parse(job.Output).Join(name);

    public static ConflictException Exists(Address address) =>
        new($"{Quoting.Printable($"{address}")} exists already. Choose another `output`, or give `overwrite`.");

    /// <summary>Writes an output whole, or not at all.</summary>
    /// <param name="claim">The task.</param>
    /// <param name="name">As for <see cref="AddressOf"/>.</param>
    /// <param name="write">Writes the content.</param>
    /// <param name="cancellation">Stops the work.</param>
    public void Write(Claim claim, string? name, Action<Stream> write, CancellationToken cancellation)
    {
        var (job, address) = (claim.Job, AddressOf(claim.Job, name));
        using var draft = access.Check(address).Create(address, Owner(job));
        write(draft);

        // A note that the job has begun to commit this output tells a file of its own from one that came meanwhile.
        using var db = database.Open();
        byte[] note = System.Text.Encoding.UTF8.GetBytes(name ?? "");
        var system = access.Check(address);
        var notes = db.ResultsOf(job, Stages.Join).Where(row => row.Data == note);
        if (!job.Overwrite && system.Find(address) is not null && !notes.Any())
        {
            throw Exists(address);
        }

        cancellation.ThrowIfCancellationRequested();
        int isWanted = db.Database.ExecuteSql(
            $"""
            INSERT INTO results (job_id, stage, shard, part, data)
            SELECT job_id, {Stages.Join}, 0, 0, {note} FROM tasks WHERE id = {claim.Task.Id}
            """
        );
        (isWanted > 0 ? draft : throw new SupersededException()).Commit();
    }

    /// <summary>Records that an output has been joined from its parts, or that a folder has been sealed.</summary>
    public async Task Record(Claim claim, CancellationToken cancellation)
    {
        await using var transaction = await TaskTransaction.Begin(database, store, claim, cancellation);
        var (db, job, input) = (transaction.Db, await transaction.Lock(cancellation), claim.Task.Shard);
        if (claim.Task.Kind == TaskKind.Join && job.WritesFolder())
        {
            await transaction.Delete(db.ResultsOf(job, Stages.Map, input), cancellation);
            db.MarkWritten(job, input);
            await db.SaveChangesAsync(cancellation);
            await db.BeginOutputs(job, input, cancellation);
        }
        else
        {
            await transaction.DeleteValuesOf(job, cancellation);
            await db.Finish(job, Contracts.JobState.Succeeded, null, cancellation);
        }

        await transaction.EndTask(cancellation);
    }

    public static bool Overlap(JobRow one, JobRow other) =>
        (Address.Parse(one.Output), Address.Parse(other.Output)) is var (a, b) && (a.IsUnder(b) || b.IsUnder(a));

    /// <summary>What the names of a job's drafts have in them.</summary>
    public string Owner(JobRow job) => $"{store.Prefix}job{job.Id}";
}
