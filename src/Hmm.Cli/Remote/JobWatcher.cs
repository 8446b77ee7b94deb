using System.Diagnostics;
using Hmm.Cli.Output;
using Hmm.Contracts;

namespace Hmm.Cli.Remote;

/// <summary>Follows a job to its end, and shows it as a local run would be shown.</summary>
internal static class JobWatcher
{
    /// <summary>It asks soon at first, since many jobs are short, and again when the end is near.</summary>
    private const int LongestPauseMilliseconds = 1000;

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

    /// <summary>How far a pass has come, such as "12.0 MB of 80.5 MB, 2100000 tokens a second, 0:00:04 left".</summary>
    public static string Pace(JobInfo job)
    {
        string?[] parts =
        [
            job.Bytes is { } bytes ? $"{Report.Size(job.BytesDone)} of {Report.Size(bytes)}" : null,
            job.TokensPerSecond is { } speed ? $"{speed:F0} tokens a second" : null,
            job.SecondsLeft is > 0 and { } left ? $"{TimeSpan.FromSeconds(Math.Ceiling(left)):g} left" : null,
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    /// <returns>The job, once it has succeeded. If it ends in any other way, that is an error.</returns>
    public static JobInfo Wait(this Server server, long id, ProgressDisplay progress, IEnumerable<string>? shown = null)
    {
        var (idle, clock) = (Stopwatch.StartNew(), Stopwatch.StartNew());
        string? told = null;
        for (int seen = 0; ;)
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

            string doing = Pace(job) is [_, ..] pace ? pace : "shards";
            progress.Show(job.State == JobState.Queued ? "waiting for a worker" : doing, job.ShardsDone, job.Shards);
            foreach (string note in job.FinishedAt is null ? [] : (job.Notes ?? []).Except(shown ?? []))
            {
                progress.Say(note);
            }

            switch (job.State)
            {
                case JobState.Succeeded:
                    return job;
                case JobState.Failed:
                    throw new HmmException($"Job {id} failed: {job.Error}");
                case JobState.Cancelled:
                    throw new HmmException($"Job {id} was cancelled. `hmm jobs retry {id}` goes on with it.");
            }

            // An update has no time left to tell, and may take long.
            double waited = clock.Elapsed.TotalSeconds;
            double pause = Math.Clamp((job.SecondsLeft ?? 0.4) / 2, waited / 50, waited / 4);
            Thread.Sleep(Math.Clamp((int)(pause * 1000), 30, LongestPauseMilliseconds));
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

        bool isCounted = job.Tokens > 0 || job.Bytes is null;
        progress.Say(
            isCounted
                ? $"job {job.Id}: {job.Tokens} tokens in {job.Shards} shard{(job.Shards == 1 ? "" : "s")}"
                : $"job {job.Id}: {Report.Size(job.Bytes)}"
        );
        job = server.Wait(job.Id, progress, job.Notes);
        if (!isCounted && job.Kind == JobKind.Tag)
        {
            progress.Say($"tagged {job.Tokens} tokens: {Pace(job)}");
        }

        return job;
    }
}
