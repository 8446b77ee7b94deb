using System.Text;

namespace Hmm.Data;

/// <summary>One sentence of a <see cref="SentenceBatch"/>, read in place.</summary>
internal readonly ref struct SentenceView(
    SentenceBatch batch,
    ReadOnlySpan<byte> text,
    ReadOnlySpan<Token> tokens,
    int number,
    int firstToken,
    Slice extent
)
{
    public SentenceBatch Batch => batch;

    /// <summary>The text of the whole block, which slices point into.</summary>
    public ReadOnlySpan<byte> Text { get; } = text;

    public ReadOnlySpan<Token> Tokens { get; } = tokens;

    /// <summary>How many tokens of the batch come before this sentence.</summary>
    public int FirstToken => firstToken;

    /// <summary>The sentence's text, with whatever stands between it and the sentence before.</summary>
    public Slice Extent => extent;

    /// <summary>How many characters of its file come before the sentence, if that is running text.</summary>
    public long? Offset => number < batch.Offsets.Count ? batch.Offsets[number] : null;

    public int Length => Tokens.Length;

    public ReadOnlySpan<byte> Word(int position) => Bytes(Tokens[position].Word);

    /// <summary>The tag in the input; empty if there is none.</summary>
    public ReadOnlySpan<byte> Tag(int position) => Bytes(Tokens[position].Tag);

    public ReadOnlySpan<byte> Feature(int position, int column) => Bytes(batch.Feature(firstToken + position, column));

    /// <summary>An error about one token, which names its file and line if it has them.</summary>
    public HmmException Error(int position, string message) =>
        batch.Block?.Error(Tokens[position].Offset, message)
        ?? new HmmException(char.ToUpperInvariant(message[0]) + message[1..]);

    public Sentence ToSentence()
    {
        string[] words = new string[Length];
        string?[] tags = new string?[Length];
        string[][] features = [.. Enumerable.Repeat(Length, batch.FeatureColumns).Select(n => new string[n])];
        for (int i = 0; i < Length; i++)
        {
            words[i] = Encoding.UTF8.GetString(Word(i));
            tags[i] = Tag(i).IsEmpty ? null : Encoding.UTF8.GetString(Tag(i));
            for (int column = 0; column < features.Length; column++)
            {
                features[column][i] = Encoding.UTF8.GetString(Feature(i, column));
            }
        }

        return new Sentence(words, Array.TrueForAll(tags, tag => tag is null) ? null : tags)
        {
            Features = features.Length > 0 ? features : null,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> Bytes(Slice slice) =>
        slice.Start >= 0 ? Text.Slice(slice.Start, slice.Length) : batch.Decoded(slice);
}
