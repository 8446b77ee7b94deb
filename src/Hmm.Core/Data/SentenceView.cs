using System.Text;

namespace Hmm.Data;

/// <summary>One sentence of a <see cref="SentenceBatch"/>, read in place.</summary>
internal readonly ref struct SentenceView(
    SentenceBatch batch,
    ReadOnlySpan<byte> text,
    ReadOnlySpan<Token> tokens,
    int number,
    Slice positions,
    Slice extent
)
{
    public SentenceBatch Batch => batch;

    /// <summary>The text of the whole block, which slices point into.</summary>
    public ReadOnlySpan<byte> Text { get; } = text;

    /// <summary>Where its tokens stand. Empty if they are <see cref="SentenceBatch.Letters"/>.</summary>
    public ReadOnlySpan<Token> Tokens { get; } = tokens;

    /// <summary>How many tokens of the batch come before this sentence.</summary>
    public int FirstToken => positions.Start;

    /// <summary>The sentence's text, with whatever stands between it and the sentence before.</summary>
    public Slice Extent => extent;

    /// <summary>How many characters of its file come before the sentence, if that is running text.</summary>
    public long? Offset => number < batch.Offsets.Count ? batch.Offsets[number] : null;

    /// <summary>What its format calls it, if anything.</summary>
    public string? Name => number < batch.Names.Count ? batch.Names[number] : null;

    public int Length => positions.Length;

    /// <summary>[position, column]. NaN is a missing value.</summary>
    public ReadOnlySpan<double> Readings => batch.Readings[positions];

    public ReadOnlySpan<byte> Word(int position) =>
        (uint)position < (uint)Tokens.Length ? Bytes(Tokens[position].Word) : Letter(position);

    /// <summary>Gives every token its word's id.</summary>
    /// <param name="add">Adds a word that <paramref name="words"/> lacks to it, and returns its id.</param>
    public void Number(Vocabulary words, Span<int> ids, Func<ReadOnlySpan<byte>, int> add)
    {
        Glance(words, ids);
        for (int i = 0; ids[i..].IndexOf(-1) is >= 0 and int skipped; i++)
        {
            var word = Word(i += skipped);
            ids[i] = words.Find(word) is >= 0 and int id ? id : add(word);
        }
    }

    /// <summary>Gives most tokens their words' ids, quickly, and the rest -1, whether they have one or not.</summary>
    public void Glance(Vocabulary words, Span<int> ids)
    {
        const int Run = 128;
        var text = Text;
        for (int letter = Tokens.Length; letter < Length; letter++)
        {
            ids[letter] = -1;
        }

        Span<WordProbe> keys = stackalloc WordProbe[Run];
        for (int first = 0; first < Tokens.Length; first += Run)
        {
            var run = Tokens.Slice(first, Math.Min(Run, Tokens.Length - first));
            for (int i = 0; i < run.Length; i++)
            {
                keys[i] = words.Expect(text, run[i].Word);
            }

            var found = ids.Slice(first, run.Length);
            for (int i = 0; i < found.Length; i++)
            {
                found[i] = words.Glance(keys[i]);
            }
        }
    }

    /// <summary>The tag in the input; empty if there is none.</summary>
    public ReadOnlySpan<byte> Tag(int position) =>
        (uint)position < (uint)Tokens.Length ? Bytes(Tokens[position].Tag) : default;

    /// <summary>A byte of the text on a token's line; for a letter, on the first line of its record.</summary>
    public int OffsetOf(int position) => Tokens.IsEmpty ? extent.Start : Tokens[position].Offset;

    public ReadOnlySpan<byte> Feature(int position, int column) => Bytes(batch.Feature(FirstToken + position, column));

    /// <summary>An error about one token, which names its file and line if it has them.</summary>
    public HmmException Error(int position, string message) =>
        batch.Block?.Error(OffsetOf(position), message)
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
            Readings = batch.Observed is null ? null : Sentence.ToRows(Readings, batch.Readings.Width),
        };
    }

    private ReadOnlySpan<byte> Letter(int position) => batch.Letters.Slice(FirstToken + position, 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> Bytes(Slice slice) =>
        slice.Start >= 0 ? Text.Slice(slice.Start, slice.Length) : batch.Decoded(slice);
}
