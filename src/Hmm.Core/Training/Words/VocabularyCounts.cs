namespace Hmm.Training.Words;

/// <summary>The words of a text, how often each comes, and with which of the tags that are to be kept.</summary>
internal sealed class VocabularyCounts(
    Vocabulary words,
    List<long> counts,
    Vocabulary tags,
    Tally tagged,
    Tally transitions,
    InputSchema schema
) : Statistics
{
    /// <summary>From this many words on, a text is taken for language, with a long tail of rare ones.</summary>
    public const int ManyWords = 1000;

    /// <summary>The most symbols in a small alphabet.</summary>
    public const int MaxSymbols = 128;

    /// <summary>The byte that its round packs.</summary>
    public const byte Mark = 0;

    /// <summary>The most words that get a row of their own in a model learnt from nothing.</summary>
    private const int MaxWords = 60_000;

    public Vocabulary Words => words;

    public IReadOnlyList<long> Counts => counts;

    public Vocabulary Tags => tags;

    /// <summary>(the word, its tag, 0).</summary>
    public Tally Tagged => tagged;

    /// <summary>(the tag before or -1 at the start, the tag, 0), where both are given.</summary>
    public Tally Transitions => transitions;

    public InputSchema Schema => schema;

    public long Tokens => counts.Sum();

    /// <summary>The word that stands for "not observed", or -1.</summary>
    public int MissingWord => schema.MissingIn(words);

    /// <summary>The words without that one.</summary>
    public Vocabulary Observed =>
        MissingWord is >= 0 and int missing ? Vocabulary.Of(words.Texts().Where((_, word) => word != missing)) : words;

    /// <summary>Whether it is few symbols, each of which comes often, and so no language of words.</summary>
    public bool IsAlphabet => words.Count <= MaxSymbols && Tokens >= 50 * words.Count;

    public static VocabularyCounts Of(Shard shard)
    {
        long[] counts = new long[shard.Words.Values.Count];
        var tagged = new Tally();
        foreach (byte letter in shard.Words.Narrow.Span)
        {
            counts[letter]++;
        }

        var (wordIds, tagIds) = shard.Words.Narrow.IsEmpty ? (shard.Words.Ids, shard.Tags.Ids) : ([], []);
        for (int i = 0; i < wordIds.Length; i++)
        {
            counts[wordIds[i]]++;
            if (tagIds[i] >= 0)
            {
                tagged.Add(new Triple(wordIds[i], tagIds[i], 0));
            }
        }

        var (words, tags) = (shard.Words.Values.Clone(), shard.Tags.Values.Clone());
        return new VocabularyCounts(words, [.. counts], tags, tagged, TransitionsOf(shard), shard.Schema);
    }

    /// <summary>The span scheme of some tags, as the text uses them.</summary>
    public SpanScheme SchemeOf(IEnumerable<string> names) =>
        SpanCoding.Recognise(
            [.. names],
            transitions.Counts.Select(step =>
                (step.Key.A < 0 ? null : tags.Text(step.Key.A), (string?)tags.Text(step.Key.B), (double)step.Value)
            )
        );

    public static VocabularyCounts Unpack(Unpacker unpacker) =>
        new(
            Vocabulary.Unpack(unpacker),
            [.. unpacker.Array<long>()],
            Vocabulary.Unpack(unpacker),
            Tally.Unpack(unpacker, _ => true),
            Tally.Unpack(unpacker, _ => true),
            InputSchema.Unpack(unpacker)
        );

    public override void Pack(Packer packer)
    {
        words.Pack(packer);
        packer.Array<long>([.. counts]);
        tags.Pack(packer);
        tagged.Pack(packer);
        transitions.Pack(packer);
        schema.Pack(packer);
    }

    public override void Add(Statistics later)
    {
        var other = (VocabularyCounts)later;
        int[] word = words.AddAll(other.Words);
        int[] tag = tags.AddAll(other.Tags);
        counts.AddRange(new long[words.Count - counts.Count]);
        for (int id = 0; id < word.Length; id++)
        {
            counts[word[id]] += other.Counts[id];
        }

        tagged.Add(other.Tagged, key => new Triple(word[key.A], tag[key.B], 0));
        transitions.Add(other.Transitions, key => new Triple(key.A < 0 ? -1 : tag[key.A], tag[key.B], 0));
    }

    /// <summary>The words that come more than once, the most frequent first, and then classes for the rest.</summary>
    /// <remarks>In a small text every word keeps its own entry, since its words are all rare.</remarks>
    public Vocabulary Entries()
    {
        int least = words.Count < ManyWords ? 1 : 2;
        var observed = Enumerable.Range(0, words.Count).Where(word => word != MissingWord);
        int[] ranked = [.. observed.OrderByDescending(word => counts[word])];
        var entries = new Vocabulary();
        foreach (int word in ranked.Take(MaxWords).TakeWhile(word => counts[word] >= least))
        {
            entries.Add(words[word]);
        }

        new WordFolding().AddClasses(entries, words, [.. ranked.Skip(entries.Count)]);
        return entries;
    }

    private static Tally TransitionsOf(Shard shard)
    {
        var (transitions, ids) = (new Tally(), shard.Tags.Values.Count > 0 ? shard.Tags.Ids : []);
        for (int s = 0; s < shard.Sentences && shard.Tags.Values.Count > 0; s++)
        {
            var sentence = shard.Sentence(s);
            for (int i = sentence.Start; i < sentence.End; i++)
            {
                if (ids[i] >= 0 && (i == sentence.Start || ids[i - 1] >= 0))
                {
                    transitions.Add(new Triple(i == sentence.Start ? -1 : ids[i - 1], ids[i], 0));
                }
            }
        }

        return transitions;
    }

    /// <summary>The round that counts them.</summary>
    internal sealed class Counting(string? column) : Round
    {
        public override Statistics Map(Shard shard, CancellationToken cancellation)
        {
            TagSet.RequireFew(shard.Tags.Values, column);
            return Of(shard);
        }

        public override Statistics ReadStatistics(Unpacker unpacker) => Unpack(unpacker);

        public override void Pack(Packer packer) => packer.Value(Mark);
    }
}
