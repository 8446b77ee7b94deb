using Hmm.Contracts;

namespace Hmm.Persistence.Schema;

/// <summary>What the tasks of a job's present pass read.</summary>
internal enum Division
{
    /// <summary>Ranges of tokens.</summary>
    Shards,

    /// <summary>Splits of files, for work that comes out the same however it is cut.</summary>
    Splits,

    /// <summary>Splits of files, to count and pack their tokens, from which shards are then cut.</summary>
    Packing,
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
    public long? VectorsVersionId { get; set; }
    public long? EncoderVersionId { get; set; }
    public long? TeacherVersionId { get; set; }

    /// <summary>The gold corpus, if the job's own corpus is text for a teacher to label.</summary>
    public long? GoldCorpusId { get; set; }

    public string? GoldColumn { get; set; }

    /// <summary>Whether a teacher has labelled that text already.</summary>
    public bool? TextIsLabelled { get; set; }

    /// <summary>The <see cref="Persistence.Protocol"/> of the coordinator that accepted it.</summary>
    public int Protocol { get; set; } = Persistence.Protocol.Current;

    /// <summary>For a corpus in place, how to read it.</summary>
    public string? Reading { get; set; }

    /// <summary>The address of its output, if workers write that in place.</summary>
    public string? Output { get; set; }

    public bool Overwrite { get; set; }

    /// <summary>Whether a task was cut short, and so may have left a draft among its outputs.</summary>
    /// <remarks>Tidying ends any upload to those keys, another writer's too, so no other job is tidied after.</remarks>
    public bool IsUntidy { get; set; }

    public long Tokens { get; set; }

    /// <summary>The tokens in a shard; 0 while that waits for a corpus in place to be counted.</summary>
    public int ShardSize { get; set; }

    public long? Bytes { get; set; }

    /// <summary>How many of them belong to splits that are done.</summary>
    public long BytesDone { get; set; }

    public long SplitBytes { get; set; }

    public Division Division { get; set; }
    public int Round { get; set; }

    /// <summary>How many shards the pass has, or how many splits are known.</summary>
    public int Shards { get; set; }

    /// <summary>How many of them are not done.</summary>
    public int Pending { get; set; }

    /// <summary>How many files are still being cut into splits.</summary>
    public int Cutting { get; set; }

    /// <summary>When a worker first took a task of this pass, or first did after a retry.</summary>
    public DateTime? StartedAt { get; set; }

    /// <summary>The share of the pass that was done before that.</summary>
    public double DoneAtStart { get; set; }

    /// <summary>The worker that alone has the trainer's state, if that is newer than the saved one.</summary>
    public string? Holder { get; set; }

    /// <summary>The last pass whose update was lost with its holder. Up to there, every state is saved.</summary>
    public int LostRound { get; set; }

    /// <summary>What workers found in a corpus in place, a line each.</summary>
    public string? Notes { get; set; }

    /// <summary>What the user should know of the job's options and its result, a line each.</summary>
    public string? Warnings { get; set; }

    public string? Error { get; set; }
    public DateTime CreatedAt { get; set; }
    public DateTime? FinishedAt { get; set; }

    /// <summary>Adds a warning, unless the job has it already.</summary>
    public void Warn(string? line) =>
        Warnings = line is null ? Warnings : string.Join('\n', (Warnings?.Split('\n') ?? []).Union([line]));
}
