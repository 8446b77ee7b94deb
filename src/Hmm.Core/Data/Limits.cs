namespace Hmm.Data;

/// <summary>The most that a corpus may hold in one piece. Nothing limits the number of its sentences.</summary>
internal static class Limits
{
    /// <summary>The bytes of a word or a tag, in UTF-8.</summary>
    public const int TokenBytes = 64 << 10;

    /// <summary>A row with a document in it.</summary>
    public const int RowBytes = 32 << 20;

    /// <summary>Lists and objects within each other, in a row.</summary>
    public const int Nesting = 256;

    /// <summary>An archive's content, or a packed file that has to be unpacked to disk.</summary>
    public const long UnpackedBytes = 100L << 30;

    public const int ArchiveEntries = 250_000;

    public const int SentenceTokens = 1_000_000;

    /// <summary>A sentence whose marginals are held at once. Those of a longer one come a window at a time.</summary>
    public const int MarginalTokens = 20_000;

    /// <summary>The text of a sentence with all its columns: room for a million rows of CoNLL-U.</summary>
    public const int SentenceBytes = 96 << 20;

    /// <summary>The text of a genome's record, or of a sequence of readings. Their tokens are not counted.</summary>
    public const int SequenceBytes = 1 << 30;
}
