namespace Hmm.Models.Counted;

/// <summary>All that the counted models need to know of a tagged corpus.</summary>
/// <param name="trigrams">Pairs by the tag two back, which is numbered as those in the pairs are.</param>
/// <param name="emissions">Pairs by the word that has the second tag.</param>
/// <param name="schema">What they were read from.</param>
internal sealed class Counts(
    Vocabulary tags,
    Vocabulary words,
    PairTable trigrams,
    PairTable emissions,
    InputSchema schema
) : IPackable
{
    /// <summary>How many cells may wait to be added, unless the sum already has more.</summary>
    private const int MaxWaiting = 4_000_000;

    // A sum is made anew each time, so later counts wait and are added several at once.
    private readonly List<(PairTable.Part Trigrams, PairTable.Part Emissions)> waiting = [];

    public Vocabulary Tags => tags;

    public Vocabulary Words => words;

    public InputSchema Schema { get; private set; } = schema;

    public long Tokens => Tables.Emissions.Total();

    private (PairTable Trigrams, PairTable Emissions) Tables
    {
        get
        {
            Settle(null);
            return (trigrams, emissions);
        }
    }

    /// <summary>Counts a shard, or only the sentences of it that <paramref name="include"/> picks.</summary>
    public static Counts Of(Shard shard, TagMap? map, Func<int, bool>? include = null)
    {
        var (tags, words) = (new Vocabulary(), shard.Words.Values.Clone());
        int[] ids = map?.Apply(shard.Tags.Values, tags) ?? tags.AddAll(shard.Tags.Values);
        int[] numbers = Array.ConvertAll(ids, id => id + 1);
        RequireFew(tags);
        var picked = Enumerable.Range(0, shard.Sentences).Where(include ?? (_ => true));
        Slice[] sentences = [.. picked.Select(shard.Sentence)];

        int[] afterTag = new int[tags.Count + 1];
        int[] withWord = new int[words.Count];
        Array.ForEach(sentences, sentence => Measure(shard, sentence, numbers, afterTag, withWord));
        var (trigrams, emissions) = (new PairTable.Sorter(afterTag), new PairTable.Sorter(withWord));
        Array.ForEach(sentences, sentence => Sort(shard, sentence, numbers, trigrams, emissions));
        return new Counts(tags, words, Sum(trigrams.Build()), Sum(emissions.Build()), shard.Schema);

        PairTable Sum(PairTable table) => PairTable.Sum([AsItIs(table, tags)], table.Rows, tags.Count, null, 1);
    }

    public static Counts Unpack(Unpacker unpacker)
    {
        var tags = Vocabulary.Unpack(unpacker);
        var words = Vocabulary.Unpack(unpacker);
        Unpacker.Require(tags.Count <= TagSet.Limit, "tags");
        var trigrams = PairTable.Unpack(unpacker, firstRow: 0, tags.Count + 1, tags.Count, stops: true);
        var emissions = PairTable.Unpack(unpacker, firstRow: 1, words.Count, tags.Count, stops: false);
        return new Counts(tags, words, trigrams, emissions, InputSchema.Unpack(unpacker));
    }

    public void Pack(Packer packer)
    {
        tags.Pack(packer);
        words.Pack(packer);
        Tables.Trigrams.Pack(packer, firstRow: 0);
        Tables.Emissions.Pack(packer, firstRow: 1);
        Schema.Pack(packer);
    }

    public void Add(Counts later)
    {
        Queue(later);
        if (waiting.Sum(parts => (long)parts.Emissions.Table.Cells) > Math.Max(MaxWaiting, emissions.Cells))
        {
            Settle(null);
        }
    }

    /// <summary>
    /// New counts, each made from this one's and the other's. All the words and tags keep their numbers.
    /// </summary>
    public Counts Combine(Counts other, Func<long, long, long> combine)
    {
        var result = new Counts(tags.Clone(), words.Clone(), Tables.Trigrams, Tables.Emissions, Schema);
        result.Queue(other);
        result.Settle(combine);
        return result;
    }

    /// <summary>The counts with the tags numbered as a model numbers them: sorted, and the boundary last.</summary>
    public Events ToEvents(int threads = 1)
    {
        Settle(null, threads);
        string?[] names = [null, .. tags.Texts()];
        var steps = Tables.Trigrams.ToEvents(before => before, [.. Enumerable.Range(0, names.Length)]);
        var sorted = TagSet.Observed(tags.Texts(), steps.Select(e => (names[e.Previous], names[e.Tag], e.Count)));
        int[] tag = Array.ConvertAll(names, name => name is null ? sorted.Count : sorted.Find(name));
        var transitions = Tables.Trigrams.ToEvents(before => tag[before], tag);
        return new Events(sorted, words, transitions, Tables.Emissions.ToEvents(word => word, tag));
    }

    /// <summary>Finds how many pairs a sentence adds to each row.</summary>
    private static void Measure(Shard shard, Slice sentence, int[] numbers, int[] afterTag, int[] withWord)
    {
        int missing = shard.MissingWord;
        afterTag[0] += 2;
        foreach (int tag in shard.Tags.Ids.AsSpan(sentence.Start, sentence.Length - 1))
        {
            afterTag[numbers[tag]]++;
        }

        foreach (int word in shard.Words.Ids.AsSpan(sentence.Start, sentence.Length))
        {
            withWord[word] += word == missing ? 0 : 1;
        }
    }

    private static void Sort(
        Shard shard,
        Slice sentence,
        int[] numbers,
        PairTable.Sorter trigrams,
        PairTable.Sorter emissions
    )
    {
        var (wordIds, tagIds, missing) = (shard.Words.Ids, shard.Tags.Ids, shard.MissingWord);
        TagPair pair = default;
        for (int i = sentence.Start; i < sentence.End; i++)
        {
            int before = pair.Previous;
            pair = new TagPair(pair.Tag, (ushort)numbers[tagIds[i]]);
            trigrams.Add(before, pair);
            if (wordIds[i] != missing)
            {
                emissions.Add(wordIds[i], pair);
            }
        }

        trigrams.Add(pair.Previous, new TagPair(pair.Tag, 0));
    }

    /// <summary>Adding takes room for every pair of tags. Trainers check too, and can name the column.</summary>
    private static void RequireFew(Vocabulary tags) => TagSet.RequireFew(tags, "the corpus's");

    private static PairTable.Part AsItIs(PairTable table, Vocabulary tags) =>
        new(table, null, [.. Enumerable.Range(0, tags.Count + 1)]);

    private void Queue(Counts other)
    {
        int[] tag = [0, .. tags.AddAll(other.Tags).Select(id => id + 1)];
        int[] word = words.AddAll(other.Words);
        waiting.Add((new(other.Tables.Trigrams, tag, tag), new(other.Tables.Emissions, word, tag)));
        Schema = Schema is { Field: null, Readings: null } && other.Words.Count > 0 ? other.Schema : Schema;
    }

    private void Settle(Func<long, long, long>? combine, int threads = 1)
    {
        if (waiting.Count > 0)
        {
            RequireFew(tags);
            trigrams = Sum(trigrams, waiting.Select(parts => parts.Trigrams), tags.Count + 1);
            emissions = Sum(emissions, waiting.Select(parts => parts.Emissions), words.Count);
            waiting.Clear();
        }

        PairTable Sum(PairTable own, IEnumerable<PairTable.Part> others, int rows) =>
            PairTable.Sum([AsItIs(own, tags), .. others], rows, tags.Count, combine, threads);
    }
}

/// <summary>How often a tag followed another, with the tag before both or with its own word.</summary>
internal readonly record struct Event(int With, int Previous, int Tag, double Count);

/// <summary>What a model is estimated from. The counts may be fractions.</summary>
/// <param name="Tags">The tags. The boundary has the number after the last.</param>
/// <param name="Transitions">Events with the tag two back.</param>
/// <param name="Emissions">Events with the word.</param>
internal sealed record Events(TagSet Tags, Vocabulary Words, Event[] Transitions, Event[] Emissions)
{
    /// <summary>[word, tag]: how often the word had the tag.</summary>
    public SparseRows WordTags() =>
        SparseRows.From(Words.Count, Emissions, e => new Cell(e.With, e.Tag, e.Count));
}
