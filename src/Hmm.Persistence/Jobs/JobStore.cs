using System.Runtime.CompilerServices;
using System.Text.Json;
using Hmm.Contracts;
using Hmm.Persistence.Schema;
using Hmm.Storage;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>What users do with jobs: submit, look, cancel, retry and fetch the output.</summary>
internal sealed class JobStore(Database database, JobWork work)
{
    /// <summary>Checks a job, and writes it with its first tasks in one transaction.</summary>
    public async Task<long> Submit(JobRow job, CancellationToken cancellation)
    {
        var trainer = job.Kind == JobKind.Tag ? null : await work.Trainer(job);
        _ = job.Kind == JobKind.Tag ? await work.Tagger(job) : null;
        (job.Round, job.CreatedAt) = (1, DateTime.UtcNow);

        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        db.Jobs.Add(job);
        await db.SaveChangesAsync(cancellation);
        if (trainer is not null)
        {
            byte[] parameters = Packer.ToBytes(trainer.Start());
            db.Checkpoints.Add(new CheckpointRow { JobId = job.Id, Round = 1, Parameters = parameters, Trainer = Packer.ToBytes(trainer) });
        }

        db.BeginRound(job);
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
        return job.Id;
    }

    /// <summary>The latest jobs before a given one, the newest first.</summary>
    public async Task<List<JobInfo>> List(long before, int limit, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var jobs = db.Jobs.AsNoTracking().Where(job => job.Id < before).OrderByDescending(job => job.Id).Take(limit);
        return (await jobs.ToListAsync(cancellation)).ConvertAll(Describe);
    }

    /// <param name="id">The job.</param>
    /// <param name="afterRound">Rounds up to this one are left out, for a client that has them already.</param>
    /// <param name="cancellation">Stops the work.</param>
    public async Task<JobInfo> Show(long id, int afterRound, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var job = await db.Jobs.AsNoTracking().SingleOrDefaultAsync(job => job.Id == id, cancellation) ?? throw Missing(id);
        var reports = db.Rounds.Where(round => round.JobId == id && round.Round > afterRound).OrderBy(round => round.Round);
        var shares = db.Shares.Where(share => share.JobId == id).OrderBy(share => share.Worker);
        return Describe(job) with
        {
            Rounds = (await reports.Select(round => round.Report).ToListAsync(cancellation))
                .ConvertAll(report => JsonSerializer.Deserialize<RoundInfo>(report, Wire.Options)!),
            Workers = await shares.Select(s => new WorkerShare(s.Worker, s.Shards, s.Reductions, s.Seconds)).ToListAsync(cancellation),
        };
    }

    public Task Cancel(long id, CancellationToken cancellation) => Change(id, (db, job) => job.State switch
    {
        JobState.Queued or JobState.Running => db.Finish(job, JobState.Cancelled, null, cancellation),
        JobState.Cancelled => Task.CompletedTask,
        _ => throw new ConflictException($"Job {id} has already {Say(job.State)}."),
    }, cancellation);

    /// <summary>Goes on from the last finished round.</summary>
    public Task Retry(long id, CancellationToken cancellation) => Change(id, (db, job) =>
    {
        if (job.State is not (JobState.Failed or JobState.Cancelled))
        {
            throw new ConflictException($"Job {id} is in the state {Say(job.State)}. Only a failed or cancelled job can be retried.");
        }

        (job.State, job.Error, job.FinishedAt) = (JobState.Queued, null, null);
        db.BeginRound(job);
        return Task.CompletedTask;
    }, cancellation);

    /// <summary>A finished tagging job's output, in the order of its input.</summary>
    public async IAsyncEnumerable<byte[]> Output(long id, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await using var db = database.Open();
        var results = db.Results.Where(result => result.JobId == id);
        var parts = results.OrderBy(result => result.Shard).ThenBy(result => result.Part).Select(result => new { result.Shard, result.Part });
        foreach (var part in await parts.ToListAsync(cancellation))
        {
            var data = results.Where(result => result.Stage == 0 && result.Shard == part.Shard && result.Part == part.Part).Select(result => result.Data);
            yield return Compression.Expand(await data.SingleAsync(cancellation));
        }
    }

    private static NotFoundException Missing(long id) => new($"There is no job {id}. `hmm jobs list` shows those there are.");

    private static string Say(JobState state) => state.ToString().ToLowerInvariant();

    private static JobInfo Describe(JobRow job) => new(job.Id, job.Kind, job.State, job.Model)
    {
        Version = job.Version,
        Round = job.Round,
        Shards = JobWork.Plan(job).Count,
        ShardsDone = JobWork.Plan(job).Count - (job.Stage == 0 ? job.Pending : 0),
        Tokens = job.Tokens,
        Error = job.Error,
        CreatedAt = job.CreatedAt,
        FinishedAt = job.FinishedAt,
    };

    private async Task Change(long id, Func<HmmContext, JobRow, Task> change, CancellationToken cancellation)
    {
        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await change(db, await db.Lock(id, cancellation) ?? throw Missing(id));
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
    }
}
