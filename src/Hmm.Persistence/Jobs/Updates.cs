using System.Text.Json;
using Hmm.Contracts;
using Hmm.Models;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.Models;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>How the update of a pass ends: with the next pass, with the model, or with a step back.</summary>
internal sealed class Updates(Database database, BlobStore store)
{
    /// <summary>Ends a pass with the checkpoint from which the next starts.</summary>
    public async Task Advance(
        Claim claim,
        RoundReport report,
        Checkpoints checkpoints,
        Checkpoint next,
        CancellationToken cancellation
    )
    {
        await using var transaction = await TaskTransaction.Begin(database, store, claim, cancellation);
        var (db, job) = (transaction.Db, await transaction.Lock(cancellation));
        await transaction.Delete(db.AddendsOf(job, claim.Task), cancellation);
        Record(db, job, report);
        (job.Round, job.StartedAt) = (job.Round + 1, DateTime.UtcNow);
        job.Holder = next.IsHeld ? claim.Task.Worker : null;
        transaction.Spent.AddRange(await checkpoints.Write(db, job.Round, next, cancellation));
        db.BeginRound(job);
        await transaction.EndTask(cancellation);
    }

    /// <summary>Goes back to the last saved state. Passes are deterministic, so the rest come out the same.</summary>
    public async Task Replay(Claim claim, CancellationToken cancellation)
    {
        await using var transaction = await TaskTransaction.Begin(database, store, claim, cancellation);
        var (db, job) = (transaction.Db, await transaction.Lock(cancellation));
        var saved = await db.Checkpoints.SingleAsync(row => row.JobId == job.Id, cancellation);
        await transaction.Delete(db.AddendsOf(job, claim.Task), cancellation);
        await db.Rounds.Where(r => r.JobId == job.Id && r.Round >= saved.SavedRound).ExecuteDeleteAsync(cancellation);
        (saved.Round, saved.Parameters) = (saved.SavedRound, saved.SavedParameters);
        (job.LostRound, job.Round, job.Holder, job.StartedAt) = (job.Round, saved.Round, null, DateTime.UtcNow);
        db.BeginRound(job);
        await transaction.EndTask(cancellation);
    }

    /// <summary>Ends the last pass with the model's next version.</summary>
    public async Task Publish(Claim claim, RoundReport report, Model model, CancellationToken cancellation)
    {
        await using var transaction = await TaskTransaction.Begin(database, store, claim, cancellation);
        var db = transaction.Db;
        var version = await VersionWriter.Write(db, claim.Job.Model, model, cancellation);
        var job = await transaction.Lock(cancellation);
        var reports = db.Rounds.Where(round => round.JobId == job.Id).Select(round => round.Report);
        version.DevScore = (await reports.ToListAsync(cancellation))
            .Select(json => JsonSerializer.Deserialize<RoundInfo>(json, Wire.Options)!.DevScore)
            .Append(report.DevScore)
            .Max();
        var corpus = db.Corpora.Where(row => row.Id == (job.GoldCorpusId ?? job.CorpusId));
        version.Corpus = await corpus.Select(row => row.Hash).SingleOrDefaultAsync(cancellation);
        var teacher = db.ModelVersions.Where(row => row.Id == job.TeacherVersionId);
        version.Teacher = await teacher.Select(row => $"{row.Model}@{row.Version}").SingleOrDefaultAsync(cancellation);
        (version.JobId, version.Options) = (job.Id, job.Options);
        Record(db, job, report);
        string? shortfall = AccuracyBar.Shortfall(job.MinAccuracy, version.DevScore);
        job.Version = await VersionWriter.Number(db, version, job.Publish && shortfall is null, cancellation);
        string? error = shortfall is null
            ? null
            : $"{shortfall} It is not served, but `hmm models promote {job.Model}@{job.Version}` would serve it.";
        await transaction.DeleteValuesOf(job, cancellation);
        await db.Finish(job, error is null ? JobState.Succeeded : JobState.Failed, error, cancellation);
        await transaction.EndTask(cancellation);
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
}
