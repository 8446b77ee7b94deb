namespace Hmm.Data;

/// <summary>What a row among documents is.</summary>
internal enum DocumentKind : byte
{
    Text,

    /// <summary>A table's header.</summary>
    Header,

    /// <summary>A row that cannot be read, and is passed through untagged.</summary>
    Invalid,
}

/// <summary>A row with a text, whose sentences follow each other in a batch.</summary>
/// <param name="Row">Where the row stands, without its line break.</param>
/// <param name="Text">Its text, unescaped.</param>
/// <param name="FirstSentence">How many sentences of the batch come before it.</param>
internal sealed record Document(Slice Row, Slice Text, int FirstSentence, DocumentKind Kind = default)
{
    /// <summary>A stretch of the text, as the batch finds it. Slices of decoded bytes count downwards.</summary>
    public Slice Locate(Slice part) => part with { Start = Text.Start + (Text.Start < 0 ? -part.Start : part.Start) };

    /// <summary>Where in the text a word stands that <see cref="Locate"/> gave.</summary>
    public Slice Within(Slice word) => word with { Start = Math.Abs(word.Start - Text.Start) };
}
