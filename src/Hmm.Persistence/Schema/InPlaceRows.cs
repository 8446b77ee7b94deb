using Hmm.Formats.Splits;
using Hmm.Storage;

namespace Hmm.Persistence.Schema;

/// <summary>A line of a manifest.</summary>
internal abstract class FileRow
{
    public int Number { get; set; }
    public required string Address { get; set; }

    /// <summary>Its path below the folder that was named.</summary>
    public required string Name { get; set; }

    public long Size { get; set; }
    public required string Version { get; set; }

    /// <returns>Null for a file that was uploaded as it is, and lies in the database.</returns>
    public StoredFile? ToStored() =>
        Address.StartsWith(InPlace.UploadedFile.Scheme, StringComparison.Ordinal)
            ? null
            : new(Storage.Address.Parse(Address), Size, Version);
}

/// <summary>A file of a corpus in place.</summary>
internal sealed class CorpusFileRow : FileRow
{
    public long CorpusId { get; set; }
}

/// <summary>A file that a job reads. A retry may take a later version of it than its corpus lists.</summary>
internal sealed class JobFileRow : FileRow
{
    public long JobId { get; set; }

    /// <summary>The first of the files that are read together with it, as one input. That row speaks for all.</summary>
    public int Input { get; set; }

    /// <summary>The size of its input.</summary>
    public long Bytes { get; set; }

    /// <summary>Its output's path in the job's folder, if the job writes one.</summary>
    public string? Output { get; set; }

    /// <summary>Whether all its splits are known.</summary>
    public bool IsCut { get; set; }

    /// <summary>Whether its own output is there.</summary>
    public bool IsWritten { get; set; }
}

/// <summary>What one worker can read of a file alone.</summary>
internal sealed class SplitRow
{
    public long JobId { get; set; }

    /// <summary>Given as it is cut. Its task and its result have this for their shard.</summary>
    public int Number { get; set; }

    public int File { get; set; }

    /// <summary>Its place in its file, from 0.</summary>
    public int Part { get; set; }

    /// <summary>Its place in the corpus, once every file is cut.</summary>
    public int Rank { get; set; }

    public SplitKind Kind { get; set; }
    public long Start { get; set; }
    public long End { get; set; }

    /// <summary>About how much of the file it stands for.</summary>
    public long Bytes { get; set; }

    public bool IsDone { get; set; }
    public long Tokens { get; set; }

    /// <summary>Set once every split has been read.</summary>
    public long FirstToken { get; set; }

    /// <summary>A <see cref="SplitReport"/> as JSON, once it has been read.</summary>
    public string? Report { get; set; }

    public Split ToSplit() => new(Kind, Start, End, Bytes);
}

/// <summary>The one row that tells this cluster's values from those of another in the same store.</summary>
internal sealed class ClusterRow
{
    public required string Id { get; set; }
}

/// <summary>A migration that says, by adding this row, that hosts which do not know it may go on working.</summary>
internal sealed class CompatibleMigrationRow
{
    public required string Id { get; set; }
}
