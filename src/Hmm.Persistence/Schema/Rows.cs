using Hmm.Contracts;

namespace Hmm.Persistence.Schema;

/// <summary>A corpus. It has no hash, and cannot be found, until its upload is whole.</summary>
internal sealed class CorpusRow
{
    public long Id { get; set; }
    public string? Hash { get; set; }
    public string Format { get; set; } = "";
    public string? TagColumn { get; set; }
    public long Sentences { get; set; }
    public long Tokens { get; set; }
    public DateTime CreatedAt { get; set; }

    /// <summary>When it was last uploaded to.</summary>
    public DateTime TouchedAt { get; set; }

    public List<CorpusNameRow> Names { get; } = [];
}

internal sealed class CorpusNameRow
{
    public required string Name { get; set; }
    public long CorpusId { get; set; }
}

/// <summary>A compressed run of whole sentences.</summary>
internal sealed class BlockRow
{
    public long CorpusId { get; set; }
    public int Number { get; set; }
    public long FirstToken { get; set; }
    public int Tokens { get; set; }
    public required string Source { get; set; }
    public long FirstLine { get; set; }
    public required string Layout { get; set; }
    public required byte[] Text { get; set; }
}

internal sealed class JobRow
{
    public long Id { get; set; }
    public JobKind Kind { get; set; }
    public JobState State { get; set; }
    public string? IdempotencyKey { get; set; }

    /// <summary>A hash of the request that came with the key, which a repeat must match.</summary>
    public string? RequestHash { get; set; }

    /// <summary>The W3C trace context of that request, which all the job's tasks join.</summary>
    public string? TraceParent { get; set; }

    public required string Model { get; set; }

    /// <summary>The version that it made, or that it tags with.</summary>
    public int? Version { get; set; }

    /// <summary>The library's options, as JSON.</summary>
    public required string Options { get; set; }

    public string? TagColumn { get; set; }
    public string? OutputFormat { get; set; }
    public bool Publish { get; set; }
    public double? MinAccuracy { get; set; }
    public long CorpusId { get; set; }
    public long? DevCorpusId { get; set; }

    /// <summary>The version that it starts from, or tags with.</summary>
    public long? InputVersionId { get; set; }

    public long? StatesVersionId { get; set; }
    public long Tokens { get; set; }
    public int ShardSize { get; set; }

    public int Round { get; set; }

    /// <summary>0 while shards are mapped; then each level of sums; and last the update.</summary>
    public int Stage { get; set; }

    /// <summary>How many tasks the stage has.</summary>
    public int StageTasks { get; set; }

    /// <summary>How many of them are not done.</summary>
    public int Pending { get; set; }

    public string? Error { get; set; }
    public DateTime CreatedAt { get; set; }
    public DateTime? FinishedAt { get; set; }
}

internal enum TaskKind
{
    Tag,
    Map,
    Add,
    Update,
}

internal enum TaskState
{
    /// <summary>To be sent once it is due.</summary>
    Waiting,

    /// <summary>With the broker. It is sent again if it falls due.</summary>
    Sent,

    /// <summary>With a worker, whose lease ends when it falls due.</summary>
    Running,
}

/// <summary>Work that is still to do: the row goes in the transaction that stores its result.</summary>
internal sealed class TaskRow
{
    public long Id { get; set; }
    public long JobId { get; set; }
    public int Round { get; set; }
    public int Stage { get; set; }
    public int Shard { get; set; }
    public TaskKind Kind { get; set; }
    public TaskState State { get; set; }

    /// <summary>How many workers have taken it.</summary>
    public int Attempts { get; set; }

    /// <summary>How often it has been sent since a worker last took it.</summary>
    public int Sends { get; set; }

    /// <summary>By the database's clock, so that the machines' clocks need not agree. Null is at once.</summary>
    public DateTime? DueAt { get; set; }

    public string? Worker { get; set; }
    public string? Error { get; set; }
}

/// <summary>A part of a task's result: statistics until they are added up, or tagged text.</summary>
/// <remarks>
/// Its key is a mere number, so that two attempts at one task never wait for each other. Only one commits.
/// </remarks>
internal sealed class ResultRow
{
    public long Id { get; set; }
    public long JobId { get; set; }
    public int Stage { get; set; }
    public int Shard { get; set; }
    public int Part { get; set; }
    public required byte[] Data { get; set; }
}

/// <summary>
/// Where training stands: the round that is being mapped, and the trainer's own state, as lists of chunks.
/// </summary>
internal sealed class CheckpointRow
{
    public long JobId { get; set; }
    public int Round { get; set; }
    public required string Parameters { get; set; }
    public required string Trainer { get; set; }
}

/// <summary>A piece of a job's checkpoint, which stays for as long as the rounds leave it unchanged.</summary>
internal sealed class ChunkRow
{
    public long JobId { get; set; }
    public required string Hash { get; set; }
    public required byte[] Data { get; set; }
}

internal sealed class RoundRow
{
    public long JobId { get; set; }
    public int Round { get; set; }

    /// <summary>A <see cref="RoundInfo"/>, as JSON.</summary>
    public required string Report { get; set; }
}

/// <summary>What one worker has done of one job.</summary>
internal sealed class ShareRow
{
    public long JobId { get; set; }
    public required string Worker { get; set; }
    public int Shards { get; set; }
    public int Reductions { get; set; }
    public double Seconds { get; set; }
}

internal sealed class WorkerRow
{
    public required string Name { get; set; }
    public int Threads { get; set; }
    public int Tasks { get; set; }
    public long Tokens { get; set; }
    public double TokensPerSecond { get; set; }
    public DateTime SeenAt { get; set; }
}

internal sealed class ModelRow
{
    public required string Name { get; set; }

    /// <summary>The highest number ever given to a version, so that none is given twice.</summary>
    public int LastVersion { get; set; }

    public int? ServedVersion { get; set; }
}

internal sealed class VersionRow
{
    public long Id { get; set; }
    public required string Model { get; set; }

    /// <summary>Null only inside the transaction that stores it.</summary>
    public int? Version { get; set; }

    /// <summary>Whether it has been served and not rolled back, so that a rollback may return to it.</summary>
    public bool Published { get; set; }

    public required string Kind { get; set; }
    public int Tags { get; set; }
    public long? JobId { get; set; }
    public string? Corpus { get; set; }
    public string? Options { get; set; }
    public double? DevScore { get; set; }
    public DateTime CreatedAt { get; set; }
    public long Bytes { get; set; }
}

/// <summary>The compiled model, apart from its version so that changing the one never rewrites the other.</summary>
internal sealed class ModelFileRow
{
    public long VersionId { get; set; }
    public required byte[] Data { get; set; }
}

/// <summary>
/// P(tag | previous) where ngram is 2, and P(tag | previous2, previous) where it is 3. Null is the boundary.
/// </summary>
internal sealed record TransitionEntry(
    long VersionId,
    int Ngram,
    string? Previous2,
    string? Previous,
    string? Tag,
    double? Count,
    double Probability
);

internal sealed record EmissionEntry(long VersionId, string Tag, string Word, double? Count, double Probability);

internal sealed record WeightEntry(long VersionId, string Feature, string Tag, double Weight);
