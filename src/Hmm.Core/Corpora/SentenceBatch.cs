using System.Runtime.CompilerServices;
using System.Text;

namespace Hmm.Corpora;

/// <summary>A stretch of a block's text. A negative start points into the batch's decoded bytes instead.</summary>
internal readonly record struct Slice(int Start, int Length)
{
    public int End => Start + Length;

    public static Slice Between(int start, int end) => new(start, end - start);
}

/// <summary>Where a token's parts stand.</summary>
/// <param name="Word">The word.</param>
/// <param name="Tag">Its tag; empty if it has none, or none was asked for.</param>
/// <param name="Place">What tagging replaces; empty where the tag is to be inserted.</param>
internal readonly record struct Token(Slice Word, Slice Tag, Slice Place);

/// <summary>The sentences of one block, as offsets into its text: nothing is copied, and no string is made.</summary>
internal sealed class SentenceBatch
{
    private ReadOnlyMemory<byte> text;
    private byte[] decoded = [];            // words that the text holds only in escaped form
    private int decodedLength;
    private Token[] tokens = [];
    private Slice[] features = [];          // [token, feature column]
    private int featureCount;
    private (int Token, int Text)[] bounds = [(0, 0)];  // [Count + 1]: where each sentence starts

    /// <summary>The block that was parsed, or null for sentences that a program gave as strings.</summary>
    public TextBlock? Block { get; private set; }

    public int Count { get; private set; }

    public int TokenCount { get; private set; }

    public int FeatureColumns { get; private set; }

    /// <summary>The CoNLL-U field that holds the tags, in that format.</summary>
    public string? Field { get; set; }

    /// <summary>The text after the last sentence: comments and blank lines.</summary>
    public ReadOnlySpan<byte> Remainder => text.Span[bounds[Count].Text..];

    public SentenceView this[int sentence] => new(
        this,
        text.Span,
        tokens.AsSpan(bounds[sentence].Token..bounds[sentence + 1].Token),
        bounds[sentence].Token,
        Slice.Between(bounds[sentence].Text, bounds[sentence + 1].Text));

    public void Reset(TextBlock? block, Selection selection)
    {
        Block = block;
        text = block?.Text ?? default;
        FeatureColumns = selection.Features.Count;
        Field = null;
        Count = TokenCount = featureCount = decodedLength = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddToken(Slice word, Slice tag, Slice place)
    {
        Buffers.Grow(ref tokens, TokenCount + 1);
        tokens[TokenCount++] = new Token(word, tag, place);
    }

    /// <summary>Adds the value of the latest token's next further column.</summary>
    public void AddFeature(Slice value)
    {
        Buffers.Grow(ref features, featureCount + 1);
        features[featureCount++] = value;
    }

    /// <summary>Closes the sentence at byte <paramref name="end"/> of the text, unless it has no token yet.</summary>
    public void EndSentence(int end)
    {
        if (TokenCount > bounds[Count].Token)
        {
            Buffers.Grow(ref bounds, Count + 2);
            bounds[++Count] = (TokenCount, end);
        }
    }

    /// <summary>Keeps bytes that do not stand in the text as they are.</summary>
    public Slice Keep(ReadOnlySpan<byte> value)
    {
        Buffers.Grow(ref decoded, (long)decodedLength + value.Length);
        value.CopyTo(decoded.AsSpan(decodedLength));
        decodedLength += value.Length;
        return new Slice(~(decodedLength - value.Length), value.Length);
    }

    /// <summary>Adds a sentence that a program gave as strings.</summary>
    public void Add(Sentence sentence)
    {
        sentence.Validate(FeatureColumns);
        for (int i = 0; i < sentence.Tokens.Count; i++)
        {
            AddToken(Keep(sentence.Tokens[i]), Keep(sentence.Tags?[i]), default);
            for (int column = 0; column < FeatureColumns; column++)
            {
                AddFeature(Keep(sentence.Features![column][i]));
            }
        }

        EndSentence(0);
    }

    public ReadOnlySpan<byte> Decoded(Slice slice) => decoded.AsSpan(~slice.Start, slice.Length);

    public Slice Feature(int token, int column) => features[(token * FeatureColumns) + column];

    private Slice Keep(string? value) => value is null ? default : Keep(Encoding.UTF8.GetBytes(value));
}
