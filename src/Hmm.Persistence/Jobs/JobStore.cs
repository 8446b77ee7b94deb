using Hmm.Contracts;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>What users do with jobs: submit, cancel, retry, delete, and fetch the output.</summary>
internal sealed class JobStore(
    Database database,
    JobWork work,
    Manifests manifests,
    OutputPlan plan,
    OutputTidier tidier
)
{
    public static NotFoundException Missing(long id) =>
        new($"There is no job {id}. `hmm jobs list` shows those there are.");

    /// <summary>Checks a job, and writes it with its first tasks in one transaction.</summary>
    public async Task<long> Submit(JobRow job, CancellationToken cancellation)
    {
        var trainer = job.Kind == JobKind.Tag ? null : await work.Trainer(job);
        _ = job.Kind == JobKind.Tag ? await work.Tagger(job) : null;
        (job.Round, job.CreatedAt) = (1, DateTime.UtcNow);
        job.Division =
            job.Reading is null ? Division.Shards
            : trainer?.IgnoresShards == false ? Division.Packing
            : Division.Splits;
        var files = job.Reading is null ? [] : await manifests.ListFor(job, cancellation);
        if (job.Output is not null)
        {
            plan.Prepare(job, files);
        }

        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await OutputPlan.TakeTurn(db, job, cancellation);
        try
        {
            db.Jobs.Add(job);
            await db.SaveChangesAsync(cancellation);
        }
        catch (DbUpdateException) when (job.IdempotencyKey is not null)
        {
            // A repeat of the request may have overtaken it.
            await transaction.RollbackAsync(cancellation);
            if (await FindRepeat(job.IdempotencyKey, job.RequestHash, cancellation) is { } first)
            {
                return first;
            }

            throw;
        }

        OutputPlan.RequireAlone(db, job);
        files.ForEach(file => file.JobId = job.Id);
        db.JobFiles.AddRange(files);
        await db.SaveChangesAsync(cancellation);
        await db.Begin(job, cancellation);
        plan.Unseal(job);
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
        return job.Id;
    }

    /// <returns>The job that this very request has made before, if any.</returns>
    public async Task<long?> FindRepeat(string? key, string? requestHash, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var earlier = key is null
            ? null
            : await db
                .Jobs.Where(job => job.IdempotencyKey == key)
                .Select(job => new { job.Id, job.RequestHash })
                .SingleOrDefaultAsync(cancellation);
        return earlier is null || earlier.RequestHash == requestHash
            ? earlier?.Id
            : throw new ConflictException(
                $"That Idempotency-Key made job {earlier.Id}, from a different request. Use a new key."
            );
    }

    public async Task<int> CountUnfinished(CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Jobs.CountAsync(
            job => job.State == JobState.Queued || job.State == JobState.Running,
            cancellation
        );
    }

    public Task Cancel(long id, CancellationToken cancellation) =>
        Change(
            id,
            (db, job) =>
                job.State switch
                {
                    JobState.Queued or JobState.Running => db.Finish(job, JobState.Cancelled, null, cancellation),
                    JobState.Cancelled => Task.CompletedTask,
                    _ => throw new ConflictException($"Job {id} has already {Say(job.State)}."),
                },
            cancellation
        );

    /// <summary>Goes on from the last finished pass, or with the outputs that are missing.</summary>
    public Task Retry(long id, CancellationToken cancellation) =>
        Change(
            id,
            async (db, job) =>
            {
                if (job.State is not (JobState.Failed or JobState.Cancelled))
                {
                    throw new ConflictException(
                        $"Job {id} is in the state {Say(job.State)}. Only a failed or cancelled job can be retried."
                    );
                }

                if (job.HasMadeVersion())
                {
                    throw new ConflictException(
                        $"Job {id} has made {job.Model}@{job.Version}, and would make the same again. Promote it, or start a new job."
                    );
                }

                var own = db.Jobs.Where(row => row.Id == id);
                if (
                    own.CorpusIds().Any(read => !db.Corpora.Any(corpus => corpus.Id == read))
                    || own.VersionIds().Any(read => !db.ModelVersions.Any(version => version.Id == read))
                )
                {
                    throw new ConflictException(
                        $"A corpus or model that job {id} reads has been deleted. Start a new job."
                    );
                }

                if (manifests.ChangedFileOf(job.DevCorpusId) is { } changed)
                {
                    throw new ConflictException($"{changed}: this `dev` file has changed since. Start a new job.");
                }

                (job.State, job.Error, job.FinishedAt) = (JobState.Queued, null, null);
                await OutputPlan.TakeTurn(db, job, cancellation);
                OutputPlan.RequireAlone(db, job);
                plan.Unseal(job);
                await (job.Division == Division.Shards ? Task.CompletedTask : plan.Refresh(db, job, cancellation));
                await db.Begin(job, cancellation);
            },
            cancellation
        );

    /// <summary>
    /// Deletes a job that has ended, with its output and its checkpoint. A version that it made stays.
    /// </summary>
    public Task Delete(long id, CancellationToken cancellation) =>
        Change(
            id,
            (db, job) =>
            {
                db.Jobs.Remove(
                    job.FinishedAt is not null
                        ? job
                        : throw new ConflictException($"Job {id} has not ended. Cancel it first.")
                );
                if (job.IsUntidy && OutputPlan.Rival(db, job) is null)
                {
                    tidier.TidyIfAllowed(job);
                }

                return Task.CompletedTask;
            },
            cancellation
        );

    private static string Say(JobState state) => state.ToString().ToLowerInvariant();

    private async Task Change(long id, Func<HmmContext, JobRow, Task> change, CancellationToken cancellation)
    {
        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await change(db, await db.Lock(id, cancellation) ?? throw Missing(id));
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
    }
}
