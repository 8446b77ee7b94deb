using System.ComponentModel.DataAnnotations.Schema;
using Hmm.Contracts;

namespace Hmm.Persistence.Schema;

internal enum TaskKind
{
    Tag,
    Map,
    Add,
    Update,

    /// <summary>Cuts a large file into splits.</summary>
    Cut,

    /// <summary>Packs a split's tokens.</summary>
    Pack,

    /// <summary>Writes an output from its parts.</summary>
    Join,

    /// <summary>Marks a folder of outputs as whole.</summary>
    Seal,
}

/// <summary>The stages of a pass, for tasks and their results. The levels of sums, from 1 up, follow the map.</summary>
internal static class Stages
{
    public const int Cut = -2;
    public const int Pack = -1;
    public const int Map = 0;
    public const int Join = 1;
    public const int Seal = 2;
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

    /// <summary>Whether its job tags, which decides its queue.</summary>
    public bool IsTagging { get; set; }

    /// <summary>How many workers have taken it.</summary>
    public int Attempts { get; set; }

    /// <summary>How often it has been sent since a worker last took it.</summary>
    /// <remarks>Protocol 1 has another name for the column, so its hosts can neither send nor claim a task.</remarks>
    [Column("sendings")]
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

    /// <summary>Where the bytes are instead, if they are in the store.</summary>
    public string? Key { get; set; }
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

    /// <summary>The round to which <see cref="Trainer"/> belongs, from which later ones can be replayed.</summary>
    public int SavedRound { get; set; }

    public required string SavedParameters { get; set; }
}

/// <summary>A piece of a job's checkpoint, which stays for as long as the rounds leave it unchanged.</summary>
internal sealed class ChunkRow
{
    public long JobId { get; set; }
    public required string Hash { get; set; }
    public required byte[] Data { get; set; }

    /// <summary>Where the bytes are instead, if they are in the store.</summary>
    public string? Key { get; set; }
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
    public int Protocol { get; set; } = Persistence.Protocol.Current;
}
