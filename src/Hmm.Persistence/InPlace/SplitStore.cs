using Hmm.Data;
using Hmm.Formats.Splits;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.InPlace;

/// <summary>A split as it is cut.</summary>
/// <param name="Part">Its place in its file.</param>
/// <param name="Split">What it is.</param>
/// <param name="Text">Its blocks, if they were read to cut it.</param>
/// <param name="Report">What was found as they were.</param>
internal sealed record NewSplit(int Part, Split Split, IReadOnlyList<Blob> Text, string? Report = null);

/// <summary>What the tasks of a corpus in place read and write of its splits.</summary>
internal sealed class SplitStore(Database database, BlobStore store)
{
    public SplitRow Find(Claim claim)
    {
        using var db = database.Open();
        var row = db.SplitsOf(claim.Job).AsNoTracking().Where(split => split.Number == claim.Task.Shard);
        return row.SingleOrDefault() ?? throw new SupersededException();
    }

    /// <summary>How many splits an earlier attempt at cutting a file has stored. This one would cut the same.</summary>
    public int Known(Claim cut)
    {
        using var db = database.Open();
        return db.SplitsOf(cut.Job).Count(split => split.File == cut.Task.Shard);
    }

    /// <summary>Adds splits of the file that a task cuts, with their tasks.</summary>
    /// <param name="cut">The task.</param>
    /// <param name="splits">The splits that follow those so far.</param>
    /// <param name="areLast">Whether the task ends with them.</param>
    /// <param name="cancellation">Stops the work.</param>
    public async Task Add(Claim cut, IReadOnlyList<NewSplit> splits, bool areLast, CancellationToken cancellation)
    {
        await using var transaction = await TaskTransaction.Begin(database, store, cut, cancellation);
        var (db, job, file) = (transaction.Db, await transaction.Lock(cancellation), cut.Task.Shard);
        int known = await db.SplitsOf(job).CountAsync(split => split.File == file, cancellation);
        int number = await db.NextSplit(job, cancellation);
        foreach (var split in splits.Where(split => split.Part >= known))
        {
            await transaction.Insert(Stages.Cut, number, split.Text, cancellation);
            db.AddSplit(job, number++, file, split.Part, split.Split).Report = split.Report;
        }

        if (!areLast)
        {
            await transaction.Commit(cancellation);
            return;
        }

        (await db.FilesOf(job).SingleAsync(row => row.Number == file, cancellation)).IsCut = true;
        job.Cutting--;
        await db.Rank(job, cancellation);
        await TaskResults.Follow(db, job, file, cancellation);
        await transaction.EndTask(cancellation);
    }

    /// <summary>Makes a shard from the packed splits in which its sentences start.</summary>
    public Shard Join(JobRow job, TokenRange range)
    {
        using var db = database.Open();
        var builder = new ShardBuilder(range.Clip(job.Tokens));
        var splits = db.SplitsOf(job).Where(split => split.Tokens > 0 && split.FirstToken < range.To);
        foreach (var split in splits.Where(s => s.FirstToken + s.Tokens > range.From).OrderBy(s => s.Rank).ToList())
        {
            if (split.FirstToken + SplitFlow.ReportOf(split).LastStart >= range.From)
            {
                var packed = db.ResultsOf(job, Stages.Pack).Where(result => result.Shard == split.Number).ToBlob();
                builder.Add(split.FirstToken, new Unpacker(store.Get(packed)));
            }
        }

        return builder.Build();
    }
}
