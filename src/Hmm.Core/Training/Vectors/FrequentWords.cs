namespace Hmm.Training.Vectors;

/// <summary>How often the commonest spellings of a text come. Its size is bounded, however many the text has.</summary>
/// <remarks>
/// When a sum has twice as many as it wants, it forgets the rarer half. A word that comes back is counted anew, so
/// counts near the bottom are a little low. Shards are added in a fixed order, so the result is always the same.
/// </remarks>
/// <param name="wanted">How many spellings are to survive.</param>
internal sealed class FrequentWords(Vocabulary words, List<FrequentWords.Count> counts, int wanted) : Statistics
{
    /// <summary>A longer token is an address or noise.</summary>
    private const int LongestWord = 100;

    public Vocabulary Words => words;

    public IReadOnlyList<Count> Counts => counts;

    /// <summary>The size of the text, with the words that were forgotten.</summary>
    public long Tokens { get; private set; }

    public static FrequentWords Of(Shard shard, int wanted)
    {
        var (spellings, ids) = (shard.Words.Values, shard.Words.Ids);
        var (all, first) = (new int[spellings.Count], new int[spellings.Count]);
        foreach (int word in ids.AsSpan(0, shard.Tokens))
        {
            all[word]++;
        }

        foreach (var sentence in shard.AllSentences)
        {
            first[ids[sentence.Start]]++;
        }

        var found = new FrequentWords(new Vocabulary(), [], wanted) { Tokens = shard.Tokens };
        for (int word = 0, missing = shard.MissingWord; word < all.Length; word++)
        {
            if (all[word] > 0 && word != missing && spellings[word].Length <= LongestWord)
            {
                found.Add(Typography.Plain(spellings[word]), new Count(all[word], all[word] - first[word]));
            }
        }

        return found;
    }

    public static FrequentWords Unpack(Unpacker unpacker, int wanted) =>
        new(Vocabulary.Unpack(unpacker), [.. unpacker.Array<Count>()], wanted) { Tokens = unpacker.Value<long>() };

    public override void Pack(Packer packer)
    {
        words.Pack(packer);
        packer.Array<Count>([.. counts]);
        packer.Value(Tokens);
    }

    public override void Add(Statistics later)
    {
        var other = (FrequentWords)later;
        Tokens += other.Tokens;
        for (int word = 0; word < other.Words.Count; word++)
        {
            Add(other.Words[word], other.Counts[word]);
        }

        if (words.Count > 2 * wanted)
        {
            var (oldWords, oldCounts) = (words, counts);
            (words, counts) = (new Vocabulary(), []);
            foreach (int word in Enumerable.Range(0, oldWords.Count).OrderBy(id => -oldCounts[id].All).Take(wanted))
            {
                Add(oldWords[word], oldCounts[word]);
            }
        }
    }

    private void Add(ReadOnlySpan<byte> word, Count count)
    {
        int id = words.Add(word);
        if (id == counts.Count)
        {
            counts.Add(default);
        }

        counts[id] = new Count(counts[id].All + count.All, counts[id].Inside + count.Inside);
    }

    /// <param name="All">The tokens.</param>
    /// <param name="Inside">Those that do not start a sentence, and whose case therefore says something.</param>
    internal readonly record struct Count(long All, long Inside);
}
