namespace Hmm.Data;

/// <summary>Sentences as numbers, which is how trainers see them. It needs nothing outside itself.</summary>
/// <param name="starts">The token at which each sentence starts, then the number of tokens.</param>
/// <param name="columns">The words, the tags, then any further columns.</param>
/// <param name="schema">What the columns were read from.</param>
internal sealed class Shard(int[] starts, Column[] columns, InputSchema schema)
{
    private (object Value, Func<long> Bytes)[] derived = [];

    public IReadOnlyList<Column> Columns => columns;

    public Column Words => columns[0];

    public Column Tags => columns[1];

    public InputSchema Schema => schema;

    public ReadingRows Readings { get; init; } = new();

    /// <summary>The id among the words of the token that stands for "not observed", or -1.</summary>
    public int MissingWord => schema.MissingIn(Words.Values);

    /// <summary>How many tokens of the corpus come before it.</summary>
    public long FirstToken { get; init; }

    public int Sentences => starts.Length - 1;

    public int Tokens => starts[^1];

    /// <summary>The memory it takes, for the caches that hold shards between rounds.</summary>
    public long Bytes =>
        (4L * starts.Length) + columns.Sum(c => c.Bytes) + Readings.Bytes + derived.Sum(kept => kept.Bytes());

    /// <summary>The tokens of each sentence.</summary>
    public IEnumerable<Slice> AllSentences => Enumerable.Range(0, Sentences).Select(Sentence);

    /// <summary>The same sentences, as part of another corpus.</summary>
    public Shard As(InputSchema other, long firstToken) =>
        new(starts, columns, other) { Readings = Readings, FirstToken = firstToken };

    /// <summary>The tokens of one sentence.</summary>
    public Slice Sentence(int index) => Slice.Between(starts[index], starts[index + 1]);

    /// <summary>
    /// Adds a sentence's words, further columns and readings to a batch, for code that reads sentences as text.
    /// </summary>
    public void Spell(int sentence, SentenceBatch batch)
    {
        for (int token = starts[sentence]; token < starts[sentence + 1]; token++)
        {
            batch.AddToken(Keep(Words, token), default, default);
            foreach (var column in columns.AsSpan(2))
            {
                batch.AddFeature(Keep(column, token));
            }
        }

        batch.Readings.Add(Readings, Sentence(sentence));
        batch.EndSentence(0);

        Slice Keep(Column column, int token) =>
            column.Ids[token] < 0 ? default : batch.Keep(column.Values[column.Ids[token]]);
    }

    /// <summary>Keeps what a trainer works out from the shard for as long as the shard itself stays cached.</summary>
    /// <remarks>
    /// A shard serves one run, so <paramref name="make"/> must give the same in each round that asks for its type.
    /// </remarks>
    public T Derive<T>(Func<T> make, Func<T, long> bytes)
        where T : class
    {
        if (Array.Find(derived, kept => kept.Value is T).Value is not T value)
        {
            var made = value = make();
            derived = [.. derived, (made, () => bytes(made))];
        }

        return value;
    }
}
