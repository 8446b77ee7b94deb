using System.Diagnostics;
using Hmm.Cli.Output;
using Hmm.Contracts;

namespace Hmm.Cli.Remote;

/// <summary>Follows a job to its end, and shows it as a local run would be shown.</summary>
internal static class JobWatcher
{
    /// <summary>Asks soon at first, since many jobs are short, and then no more often than this.</summary>
    private const int LongestPauseMilliseconds = 200;

    private static readonly TimeSpan WaitWorthTelling = TimeSpan.FromSeconds(3);

    public static string Describe(RoundInfo round) =>
        ProgressDisplay.Describe(
            new RoundReport(round.Stage)
            {
                Iteration = round.Iteration,
                LogLikelihood = round.LogLikelihood,
                Objective = round.Objective,
                DevScore = round.DevScore,
                Note = round.Note,
            }
        );

    /// <returns>The job, once it has succeeded. If it ends in any other way, that is an error.</returns>
    public static JobInfo Wait(this Server server, long id, ProgressDisplay progress)
    {
        var idle = Stopwatch.StartNew();
        string? told = null;
        for (int seen = 0, pause = 20; ; pause = Math.Min(LongestPauseMilliseconds, pause + 10))
        {
            var job = server.Get<JobInfo>($"jobs/{id}?afterRound={seen}");
            foreach (var round in job.Rounds ?? [])
            {
                progress.Say(Describe(round));
                seen = round.Round;
            }

            if (job.Waiting is null || job.Rounds is [_, ..])
            {
                idle.Restart();
            }
            else if (idle.Elapsed > WaitWorthTelling && job.Waiting != told)
            {
                progress.Say($"job {id} is waiting. {told = job.Waiting}");
            }

            progress.Show(job.State == JobState.Queued ? "waiting for a worker" : "shards", job.ShardsDone, job.Shards);
            switch (job.State)
            {
                case JobState.Succeeded:
                    return job;
                case JobState.Failed:
                    throw new HmmException($"Job {id} failed: {job.Error}");
                case JobState.Cancelled:
                    throw new HmmException($"Job {id} was cancelled. `hmm jobs retry {id}` goes on with it.");
            }

            Thread.Sleep(pause);
        }
    }

    /// <summary>Starts a job and passes on the server's warnings. Unless it is to detach, it then waits.</summary>
    public static JobInfo Run(this Server server, string kind, object request, bool detach, ProgressDisplay progress)
    {
        var job = server.Post<JobInfo>($"jobs/{kind}", request);
        foreach (string note in job.Notes ?? [])
        {
            progress.Say(note);
        }

        if (detach)
        {
            return job;
        }

        progress.Say($"job {job.Id}: {job.Tokens} tokens in {job.Shards} shard{(job.Shards == 1 ? "" : "s")}");
        return server.Wait(job.Id, progress);
    }
}
