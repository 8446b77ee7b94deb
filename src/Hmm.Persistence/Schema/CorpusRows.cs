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

    /// <summary>Null for one that was stored before sizes were kept.</summary>
    public long? Bytes { get; set; }

    /// <summary>For a corpus in place, how to read it: a <see cref="InPlace.ReadingOptions"/> as JSON.</summary>
    public string? Reading { get; set; }

    /// <summary>For a corpus in place, how many files it has.</summary>
    public int? Files { get; set; }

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
