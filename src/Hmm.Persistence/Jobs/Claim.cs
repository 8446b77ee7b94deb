using System.Diagnostics;
using Hmm.Persistence.Schema;

namespace Hmm.Persistence.Jobs;

/// <summary>A task that a worker has taken.</summary>
internal sealed record Claim(JobRow Job, TaskRow Task)
{
    private readonly long started = Stopwatch.GetTimestamp();

    public double Seconds => Stopwatch.GetElapsedTime(started).TotalSeconds;

    /// <summary>The tokens that the task reads, to within a sentence.</summary>
    public long Tokens =>
        Task.Stage == 0 ? Math.Min(Job.ShardSize, Job.Tokens - ((long)Task.Shard * Job.ShardSize)) : 0;
}

/// <summary>The task was done by another worker, or its job has ended, so what it needs is gone.</summary>
internal sealed class SupersededException : Exception;
