using System.Text.Json;
using Hmm.Contracts;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>Tells how far jobs have come, who has worked on them, and what holds them up.</summary>
internal sealed class JobStatus(Database database, WorkerRoll workers)
{
    /// <summary>The latest jobs before a given one, the newest first.</summary>
    public async Task<List<JobInfo>> List(long before, ListPage page, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var jobs = page.Of(
            db.JobsLike(page).AsNoTracking().Where(job => job.Id < before).OrderByDescending(job => job.Id)
        );
        return (await jobs.ToListAsync(cancellation)).ConvertAll(Describe);
    }

    /// <param name="id">The job.</param>
    /// <param name="afterRound">Rounds up to this one are left out, for a client that has them already.</param>
    /// <param name="cancellation">Stops the work.</param>
    public async Task<JobInfo> Show(long id, int afterRound, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var job = await db.Jobs.AsNoTracking().SingleOrDefaultAsync(job => job.Id == id, cancellation)
            ?? throw JobStore.Missing(id);
        var reports = db
            .Rounds.Where(round => round.JobId == id && round.Round > afterRound)
            .OrderBy(round => round.Round);
        var shares = db.Shares.Where(share => share.JobId == id).OrderBy(share => share.Worker);
        var begun = await db
            .Tasks.AsNoTracking()
            .Where(task => task.JobId == id && (task.Attempts > 0 || task.Sends > 0))
            .OrderBy(task => task.Id)
            .ToListAsync(cancellation);
        var running = begun.FindAll(task => task.State == TaskState.Running);
        string[] notes = [.. $"{job.Warnings}\n{job.Notes}".Split('\n').Except([""])];
        return Describe(job) with
        {
            Rounds = (await reports.Select(round => round.Report).ToListAsync(cancellation)).ConvertAll(report =>
                JsonSerializer.Deserialize<RoundInfo>(report, Wire.Options)!
            ),
            Workers = await shares
                .Select(s => new WorkerShare(s.Worker, s.Shards, s.Reductions, s.Seconds))
                .ToListAsync(cancellation),
            Notes = notes.Length > 0 ? notes : null,
            Running = running.ConvertAll(task => new TaskInfo(task.Describe(), task.Worker!, task.Attempts)),
            Waiting = job.FinishedAt is null && running.Count == 0 ? await WhyWaiting(db, begun, cancellation) : null,
        };
    }

    private static JobInfo Describe(JobRow job)
    {
        bool bySplits = job.Division != Division.Shards;
        double done =
            job.State == JobState.Succeeded ? 1
            : bySplits ? Math.Min(1, (double)job.BytesDone / Math.Max(1, job.Bytes ?? 0))
            : 1 - ((double)job.Pending / Math.Max(1, job.Shards));

        // A corpus in place has only the tokens so far, from which the whole is guessed.
        double? seconds = ((job.FinishedAt ?? DateTime.UtcNow) - job.StartedAt)?.TotalSeconds;
        double? rate = done > job.DoneAtStart && seconds > 0 ? (done - job.DoneAtStart) / seconds : null;
        return new(job.Id, job.Kind, job.State, job.Model)
        {
            Version = job.Version,
            Round = job.Round,
            Shards = job.Shards,
            ShardsDone = job.Shards - job.Pending,
            Tokens = job.Tokens,
            Bytes = job.Bytes,
            BytesDone = (long?)(job.Bytes * done),
            TokensPerSecond = rate * (bySplits ? job.Tokens / done : job.Tokens),
            SecondsLeft = job.FinishedAt is null ? (1 - done) / rate : null,
            Output = job.Output,
            Error = job.Error,
            CreatedAt = job.CreatedAt,
            FinishedAt = job.FinishedAt,
        };
    }

    private async Task<string> WhyWaiting(HmmContext db, List<TaskRow> begun, CancellationToken cancellation)
    {
        var alive = await workers.Alive(db).Select(worker => worker.Tasks >= worker.Threads).ToListAsync(cancellation);
        if (alive.Count == 0)
        {
            return await workers.Heard(db).AnyAsync(cancellation)
                ? "The only workers run an earlier version of Hmm. Upgrade them."
                : "No worker is alive. Start one with `hmm worker`.";
        }

        if (begun.Find(task => task.Attempts > 0) is { } tried)
        {
            return $"To be tried again: {tried.Describe()}. The last time, {tried.Cause()}.";
        }

        return alive.TrueForAll(busy => busy)
            ? "Every worker is busy with other jobs."
            : "Its tasks are on their way to a free worker. If that lasts, check the broker.";
    }
}
