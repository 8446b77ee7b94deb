using System.Diagnostics;
using Hmm.Persistence.Schema;

namespace Hmm.Persistence.Jobs;

/// <summary>A task that a worker has taken.</summary>
internal sealed record Claim(JobRow Job, TaskRow Task)
{
    private readonly long started = Stopwatch.GetTimestamp();

    public double Seconds => Stopwatch.GetElapsedTime(started).TotalSeconds;

    /// <summary>The tokens that it reads, to within a sentence. A split's are set once it has been read.</summary>
    public long Tokens { get; set; } =
        Task.Stage == Stages.Map && Job.Division == Division.Shards
            ? Math.Min(Job.ShardSize, Job.Tokens - ((long)Task.Shard * Job.ShardSize))
            : 0;
}

/// <summary>The task was done by another worker, or its job has ended, so what it needs is gone.</summary>
internal sealed class SupersededException : Exception;
