using System.Text;

namespace Hmm.Data;

/// <summary>Where a token's parts stand. A negative start points into the batch's decoded bytes.</summary>
/// <param name="Tag">Its tag; empty if it has none, or none was asked for.</param>
/// <param name="Place">What tagging replaces; empty where the tag is to be inserted.</param>
internal readonly record struct Token(Slice Word, Slice Tag, Slice Place)
{
    /// <summary>A byte of the text on the token's line.</summary>
    public int Offset => Word.Start >= 0 ? Word.Start : Place.Start;
}

/// <summary>Something that reading had to change or leave out, and at which byte of the text.</summary>
internal sealed record Remark(string Kind, int Offset);

/// <summary>The sentences of one block, as offsets into its text: nothing is copied, and no string is made.</summary>
internal sealed class SentenceBatch
{
    public const string TooManyTokens =
        "this sentence has over a million tokens, which is the limit. Mark the ends of the sentences.";

    private ReadOnlyMemory<byte> text;
    private byte[] decoded = []; // words that the text holds only in escaped form
    private int decodedLength;
    private Token[] tokens = [];
    private Slice[] features = []; // [token, feature column]
    private byte[] letters = [];
    private int letterCount;
    private (int Offset, long Lines) located;
    private int featureCount;
    private int sentenceStart; // the first token of the sentence that is still open
    private (int Token, int Text)[] bounds = [(0, 0)]; // [Count + 1]: where each sentence starts

    /// <summary>The block that was parsed, or null for sentences that a program gave as strings.</summary>
    public SourceText? Block { get; private set; }

    public int Count { get; private set; }

    public int TokenCount { get; private set; }

    public int FeatureColumns { get; private set; }

    /// <summary>Each token's numbers, if any were asked for.</summary>
    public ReadingRows Readings { get; } = new();

    /// <summary>The columns that those came from.</summary>
    public ReadingSchema? Observed { get; private set; }

    /// <summary>The token that stands for "not observed", if one does.</summary>
    public string? Missing { get; set; }

    /// <summary>Each sentence's name, in a format that names them.</summary>
    public List<string> Names { get; } = [];

    /// <summary>Every token, if they are single letters. They then have no <see cref="Token"/>, to save room.</summary>
    public ReadOnlySpan<byte> Letters => letters.AsSpan(0, letterCount);

    /// <summary>The field that holds the tags, in a format whose fields have fixed names.</summary>
    public string? Field { get; set; }

    /// <summary>The name of the column or JSON field that tagging adds; null if it replaces a column.</summary>
    public string? AddedColumn { get; set; }

    /// <summary>The fields that tagging adds to its rows; null for other work.</summary>
    public AddedFields? Adding { get; private set; }

    /// <summary>The columns that a model which is trained on it is to look for again.</summary>
    public ColumnMemory? Memory { get; set; }

    /// <summary>Whether JSON gives its tags as numbers.</summary>
    public bool HasNumberTags { get; set; }

    /// <summary>Its rows, in a format whose rows hold any number of sentences.</summary>
    public List<Document> Documents { get; } = [];

    public List<Remark> Remarks { get; } = [];

    /// <summary>Where each header ends.</summary>
    public List<int> HeaderEnds { get; } = [];

    /// <summary>Running text: how many characters of the file come before each sentence.</summary>
    public List<long> Offsets { get; } = [];

    /// <summary>Whether its format is free of <see cref="Limits.SentenceTokens"/>.</summary>
    public bool HasLongSentences { get; set; }

    /// <summary>What to tell whoever wants its words, if it has only readings and none was asked for.</summary>
    public HmmException? Unusable { get; set; }

    public bool IsBetweenSentences => TokenCount == sentenceStart;

    /// <summary>The text after the last sentence: comments and blank lines.</summary>
    public Slice Remainder => Slice.Between(bounds[Count].Text, text.Length);

    public SentenceView this[int sentence] => Joined(sentence, 1);

    public Minibatch All => new(this, 0, Count);

    /// <summary>Some sentences, as if they were one.</summary>
    public SentenceView Joined(int first, int count) =>
        View(Slice.Between(bounds[first].Token, bounds[first + count].Token), first, count);

    /// <summary>Some positions of a sentence, as if they were all of it.</summary>
    public SentenceView Part(int sentence, Slice positions) =>
        View(positions with { Start = bounds[sentence].Token + positions.Start }, sentence, 1);

    /// <summary>The file and line of a byte. Asked in order, it counts each line once.</summary>
    public string WhereIs(int offset)
    {
        var (from, lines) = offset < located.Offset ? default : located;
        located = (offset, lines + text.Span[from..offset].Count((byte)'\n'));
        return $"{Block?.Source ?? "sentence"}:{(Block?.FirstLine ?? 1) + located.Lines}";
    }

    /// <summary>Refuses a table of readings to work that names none of its columns.</summary>
    public void RequireUsable() => _ = Unusable is null ? 0 : throw Unusable;

    /// <summary>What a model that is trained on it is to remember.</summary>
    public InputSchema Schema(Selection selection) =>
        new(Field, selection.Features) { Readings = Observed, Missing = Missing, Columns = Memory };

    public int TokensBefore(int sentence) => bounds[sentence].Token;

    /// <summary>The sentences that start within a range of its tokens.</summary>
    public Minibatch Within(TokenRange range)
    {
        var first = All.Take(Count, (int)Math.Min(range.To, TokenCount));
        return first.Skip(first.Take(Count, (int)Math.Clamp(range.From, 0, TokenCount)).Count);
    }

    public void Reset(SourceText? block, Selection selection)
    {
        Block = block;
        text = block?.Text ?? default;
        FeatureColumns = selection.Features.Count;
        Field = AddedColumn = null;
        HeaderEnds.Clear();
        Offsets.Clear();
        Names.Clear();
        Documents.Clear();
        Remarks.Clear();
        (Adding, Memory, HasNumberTags) = (selection.Adding, selection.Memory, false);
        Observe(selection.Readings);
        (Missing, HasLongSentences, Unusable, located) = (selection.Missing, false, null, (0, 0));
        Count = TokenCount = sentenceStart = featureCount = decodedLength = letterCount = 0;
    }

    /// <summary>Says, before the first token, which columns the readings come from.</summary>
    public void Observe(ReadingSchema? columns) => Readings.Reset((Observed = columns)?.Columns.Count ?? 0);

    /// <summary>Makes room for tokens that are single letters, after those so far.</summary>
    public Span<byte> ReserveLetters(int most) => HugePages.Extend(ref letters, letterCount, most);

    /// <summary>Adds the first of the letters that were put into that room.</summary>
    public void AddLetters(int count) => TokenCount = letterCount += count;

    /// <summary>Holds only one sentence that a program gave, or none if that has no token.</summary>
    public SentenceBatch Hold(Selection selection, Sentence sentence)
    {
        Reset(null, selection);
        Add(sentence);
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddToken(Slice word, Slice tag, Slice place)
    {
        if (
            word.Length > Limits.TokenBytes
            || tag.Length > Limits.TokenBytes
            || (TokenCount - sentenceStart == Limits.SentenceTokens && !HasLongSentences)
        )
        {
            throw OverLimit(new Token(word, tag, place));
        }

        Buffers.Grow(ref tokens, TokenCount + 1);
        tokens[TokenCount++] = new Token(word, tag, place);
    }

    /// <summary>Gives a token another word.</summary>
    /// <returns>The one that it had.</returns>
    public Slice Respell(int token, Slice word)
    {
        var had = tokens[token].Word;
        tokens[token] = tokens[token] with { Word = word };
        return had;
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
        if (!IsBetweenSentences)
        {
            Buffers.Grow(ref bounds, Count + 2);
            bounds[++Count] = (sentenceStart = TokenCount, end);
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

    /// <summary>Keeps two or three pieces, joined.</summary>
    public Slice Keep(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second, ReadOnlySpan<byte> third = default) =>
        new(Keep(first).Start, first.Length + Keep(second).Length + Keep(third).Length);

    /// <summary>Adds a sentence that a program gave as strings.</summary>
    public void Add(Sentence sentence)
    {
        sentence.Validate(FeatureColumns);
        HasLongSentences = Observed is not null;
        sentence.AddReadings(Observed, Missing, Readings);
        for (int i = 0; i < sentence.Tokens.Count; i++)
        {
            string word = Observed is { WithWords: false } ? ReadingSchema.NoWord : sentence.Tokens[i];
            AddToken(Keep(word), Keep(sentence.Tags?[i]), default);
            for (int column = 0; column < FeatureColumns; column++)
            {
                AddFeature(Keep(sentence.Features![column][i]));
            }
        }

        EndSentence(0);
    }

    public ReadOnlySpan<byte> Decoded(Slice slice) => decoded.AsSpan(~slice.Start, slice.Length);

    public ReadOnlySpan<byte> Bytes(Slice slice) =>
        slice.Start >= 0 ? text.Span.Slice(slice.Start, slice.Length) : Decoded(slice);

    public Slice Feature(int token, int column) => features[(token * FeatureColumns) + column];

    private SentenceView View(Slice own, int first, int count) =>
        new(
            this,
            text.Span,
            letterCount > 0 ? default : tokens.AsSpan(own.Start, own.Length),
            first,
            own,
            Slice.Between(bounds[first].Text, bounds[first + count].Text)
        );

    private HmmException OverLimit(Token token)
    {
        var longer = token.Word.Length >= token.Tag.Length ? token.Word : token.Tag;
        string message =
            longer.Length > Limits.TokenBytes
                ? $"the token {Quoting.Quote(Bytes(longer))} has {longer.Length} bytes, and the limit is 64 KiB. "
                    + "Split it, or leave it out."
                : TooManyTokens;
        return Block?.Broken(token.Offset, message)
            ?? new HmmException(char.ToUpperInvariant(message[0]) + message[1..]);
    }

    private Slice Keep(string? value) => value is null ? default : Keep(Encoding.UTF8.GetBytes(value));
}
