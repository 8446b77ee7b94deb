using Hmm.Contracts;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.InPlace;

/// <summary>How tagging ends. Each step runs in the caller's transaction, with the job locked.</summary>
internal static class OutputFlow
{
    /// <summary>Whether each input has an output of its own.</summary>
    public static bool WritesFolder(this JobRow job) => job.Output is [.., '/'];

    /// <summary>Adds the tasks that write outputs whose parts are all there, and ends a job that has no more.</summary>
    /// <param name="db">The transaction.</param>
    /// <param name="job">The job.</param>
    /// <param name="file">The only file that can have become ready; null if any can.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static async Task BeginOutputs(this HmmContext db, JobRow job, int? file, CancellationToken cancellation)
    {
        bool isTagged = job is { Pending: 0, Cutting: 0 };
        if (job.WritesFolder())
        {
            var unwritten = db.FilesOf(job).Where(row => !row.IsWritten);
            var ready = (file is null ? unwritten : unwritten.Where(row => row.Number == file)).Where(row =>
                row.IsCut && !db.Splits.Any(split => split.JobId == job.Id && split.File == row.Number && !split.IsDone)
            );
            (await ready.Select(row => row.Number).ToListAsync(cancellation)).ForEach(number =>
                db.AddTask(job, TaskKind.Join, Stages.Join, number)
            );
            if (isTagged && !await unwritten.AnyAsync(cancellation))
            {
                db.AddTask(job, TaskKind.Seal, Stages.Seal, 0);
            }
        }
        else if (isTagged && job.Output is not null && !await db.FilesOf(job).AnyAsync(f => f.IsWritten, cancellation))
        {
            db.AddTask(job, TaskKind.Join, Stages.Join, 0);
        }
        else if (isTagged)
        {
            await db.Finish(job, JobState.Succeeded, null, cancellation);
        }
    }

    /// <summary>Has the next save record that an input's output is written, without reading its row.</summary>
    public static void MarkWritten(this HmmContext db, JobRow job, int file) =>
        db
            .JobFiles.Attach(
                new JobFileRow
                {
                    JobId = job.Id,
                    Number = file,
                    Address = "",
                    Name = "",
                    Version = "",
                }
            )
            .Entity.IsWritten = true;

    /// <summary>The results of one stage that belong to one file.</summary>
    public static IQueryable<ResultRow> ResultsOf(this HmmContext db, JobRow job, int stage, int file) =>
        db.ResultsOf(job, stage)
            .Where(result => db.Splits.Any(s => s.JobId == job.Id && s.File == file && s.Number == result.Shard));
}
