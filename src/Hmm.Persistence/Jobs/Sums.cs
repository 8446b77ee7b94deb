using Hmm.Persistence.Schema;
using Hmm.Training;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>The <see cref="SumTree"/> as tasks. A sum starts once its inputs exist, so few exist at once.</summary>
internal static class Sums
{
    /// <summary>The results that a sum or an update is to add up, in order.</summary>
    public static IQueryable<ResultRow> AddendsOf(this HmmContext db, JobRow job, TaskRow task)
    {
        var (stage, first) = (task.Stage - 1, task.Shard * SumTree.FanIn);
        return from placed in db.Placed(job)
               where placed.Result.Stage == stage && placed.Rank >= first && placed.Rank < first + SumTree.FanIn
               orderby placed.Rank
               select placed.Result;
    }

    /// <summary>Adds a task for each run of results that is whole and has none. The job's row must be locked.</summary>
    /// <returns>The update, if that is now all that is left of the pass.</returns>
    public static async Task<TaskRow?> BeginSums(this HmmContext db, JobRow job, CancellationToken cancellation)
    {
        var unsummed =
            from placed in db.Placed(job)
            let run = placed.Rank / SumTree.FanIn
            where !db.Tasks.Any(t => t.JobId == job.Id && t.Stage == placed.Result.Stage + 1 && t.Shard == run)
            group placed by new { placed.Result.Stage, Run = run } into results
            select new { results.Key.Stage, results.Key.Run, Count = results.Count() };
        TaskRow? update = null;
        foreach (var run in job.Cutting > 0 ? [] : await unsummed.ToListAsync(cancellation))
        {
            int level = Enumerable.Range(0, run.Stage).Aggregate(job.Shards, (count, _) => SumTree.Above(count));
            if (run.Count == Math.Min(SumTree.FanIn, level - (run.Run * SumTree.FanIn)))
            {
                bool isRoot = SumTree.Above(level) == 1;
                var task = db.AddTask(job, isRoot ? TaskKind.Update : TaskKind.Add, run.Stage + 1, run.Run);
                update = isRoot ? task : null;
            }
        }

        return update;
    }

    /// <summary>The job's statistics, each with its place on its level. A split's number is not its place.</summary>
    private static IQueryable<PlacedResult> Placed(this HmmContext db, JobRow job)
    {
        var results = db.Results.Where(result => result.JobId == job.Id && result.Stage >= Stages.Map);
        if (job.Division == Division.Shards)
        {
            return results.Select(result => new PlacedResult { Result = result, Rank = result.Shard });
        }

        // Training keeps all its splits, which are numbered from 0, so a sum joins one too.
        return from result in results
               join split in db.Splits.Where(split => split.JobId == job.Id) on result.Shard equals split.Number
               select new PlacedResult { Result = result, Rank = result.Stage == Stages.Map ? split.Rank : result.Shard };
    }

    private sealed class PlacedResult
    {
        public required ResultRow Result { get; init; }
        public int Rank { get; init; }
    }
}
