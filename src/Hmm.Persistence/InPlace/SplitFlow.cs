using System.Text.Json;
using Hmm.Contracts;
using Hmm.Data;
using Hmm.Formats.Splits;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.InPlace;

/// <summary>A pass over a corpus in place. Each step runs in the caller's transaction, with the job locked.</summary>
internal static class SplitFlow
{
    public static IQueryable<SplitRow> SplitsOf(this HmmContext db, JobRow job) =>
        db.Splits.Where(split => split.JobId == job.Id);

    /// <summary>The first file of each input.</summary>
    public static IQueryable<JobFileRow> FilesOf(this HmmContext db, JobRow job) =>
        db.JobFiles.Where(file => file.JobId == job.Id && file.Input == file.Number);

    /// <summary>Adds a task for each split that is not done, and for each large file that is not cut.</summary>
    public static async Task BeginSplits(this HmmContext db, JobRow job, CancellationToken cancellation)
    {
        var splits = await db.SplitsOf(job).AsNoTracking().ToListAsync(cancellation);
        var (begun, number) = (splits.Select(split => split.File).ToHashSet(), await db.NextSplit(job, cancellation));
        (job.Shards, job.Pending, job.Cutting, job.Notes) = (splits.Count, 0, 0, null);
        (job.Tokens, job.BytesDone) = (splits.Sum(s => s.Tokens), splits.Where(s => s.IsDone).Sum(s => s.Bytes));
        job.DoneAtStart = (double)job.BytesDone / Math.Max(1, job.Bytes ?? 0);
        splits.FindAll(split => !split.IsDone).ForEach(split => db.AddTask(job, split));
        foreach (var file in await db.FilesOf(job).OrderBy(file => file.Number).ToListAsync(cancellation))
        {
            // Packed text is several times the size of its file.
            bool isSmall = file.Bytes <= job.SplitBytes / (Splitter.LooksPacked(file.Name) ? 4 : 1);
            file.IsCut = begun.Contains(file.Number) ? file.IsCut : isSmall;
            if (!file.IsCut)
            {
                db.AddTask(job, TaskKind.Cut, Stages.Cut, file.Number);
                job.Cutting++;
            }
            else if (!begun.Contains(file.Number))
            {
                db.AddSplit(job, number++, file.Number, 0, new Split(SplitKind.File, 0, file.Bytes, file.Bytes));
            }
        }

        await db.Rank(job, cancellation);
        await TaskResults.Follow(db, job, file: null, cancellation);
    }

    public static async Task<int> NextSplit(this HmmContext db, JobRow job, CancellationToken cancellation) =>
        await db.SplitsOf(job).MaxAsync(split => (int?)split.Number, cancellation) + 1 ?? 0;

    public static SplitRow AddSplit(this HmmContext db, JobRow job, int number, int file, int part, Split split)
    {
        var row = new SplitRow
        {
            JobId = job.Id,
            Number = number,
            File = file,
            Part = part,
        };
        (row.Kind, row.Start, row.End, row.Bytes) = split;
        db.AddTask(job, db.Splits.Add(row).Entity);
        job.Shards++;
        return row;
    }

    /// <summary>Saves the changes so far and, if every file is cut, puts the splits in order.</summary>
    public static async Task Rank(this HmmContext db, JobRow job, CancellationToken cancellation)
    {
        await db.SaveChangesAsync(cancellation);
        if (job.Cutting == 0)
        {
            await db.Database.ExecuteSqlAsync(
                $"""
                UPDATE splits SET rank = ranked.place - 1
                FROM (
                  SELECT number, row_number() OVER (ORDER BY file, part) AS place FROM splits WHERE job_id = {job.Id}
                ) AS ranked
                WHERE job_id = {job.Id} AND splits.number = ranked.number
                """,
                cancellation
            );
        }
    }

    /// <summary>The split that a task reads. It does not change meanwhile, so this needs no lock.</summary>
    public static async Task<SplitRow> SplitOf(this HmmContext db, Claim claim, CancellationToken cancellation) =>
        await db.SplitsOf(claim.Job).SingleOrDefaultAsync(split => split.Number == claim.Task.Shard, cancellation)
        ?? throw new SupersededException();

    /// <summary>Records that a split has been read.</summary>
    public static async Task EndSplit(
        this TaskTransaction transaction,
        JobRow job,
        SplitRow split,
        TaskResult result,
        CancellationToken cancellation
    )
    {
        var (db, report) = (transaction.Db, result.Report!);
        (split.IsDone, split.Tokens, split.Report) = (true, report.Tokens, JsonSerializer.Serialize(report));
        (job.Tokens, job.BytesDone) = (job.Tokens + split.Tokens, job.BytesDone + split.Bytes);
        if (split.Kind == SplitKind.Blocks)
        {
            await transaction.Delete(
                db.ResultsOf(job, Stages.Cut).Where(text => text.Shard == split.Number),
                cancellation
            );
        }

        if (result.IsWritten)
        {
            db.MarkWritten(job, split.File);
        }

        await db.SaveChangesAsync(cancellation);
    }

    /// <summary>Gathers what the splits found. If they were packed, training begins.</summary>
    public static async Task EndReading(this HmmContext db, JobRow job, CancellationToken cancellation)
    {
        var splits = await db.SplitsOf(job).OrderBy(split => split.Rank).ToListAsync(cancellation);
        job.Notes = string.Join('\n', SplitReport.Merge(splits.Select(ReportOf)));
        if (job.Kind != JobKind.Tag && job.Tokens == 0)
        {
            throw new HmmException("The corpus has no sentences. Check its files.");
        }

        if (job.Division == Division.Packing)
        {
            long tokens = 0;
            splits.ForEach(split => (split.FirstToken, tokens) = (tokens, tokens + split.Tokens));
            (job.Division, job.StartedAt) = (Division.Shards, DateTime.UtcNow);
            job.ShardSize = ShardPlan.For(job.Tokens, job.ShardSize > 0 ? job.ShardSize : null).Size;
            db.BeginRound(job);
        }
    }

    public static SplitReport ReportOf(SplitRow split) => JsonSerializer.Deserialize<SplitReport>(split.Report!)!;

    private static void AddTask(this HmmContext db, JobRow job, SplitRow split)
    {
        var (kind, stage) =
            job.Division == Division.Packing ? (TaskKind.Pack, Stages.Pack)
            : job.Kind == JobKind.Tag ? (TaskKind.Tag, Stages.Map)
            : (TaskKind.Map, Stages.Map);
        db.AddTask(job, kind, stage, split.Number);
        job.Pending++;
    }
}
