namespace Hmm.Models.Counted;

/// <summary>How the tag before changes a word's probability: P(word | previous, tag) = P(word | tag) · ratio.</summary>
/// <remarks>
/// The ratio is P(class | previous, tag) / P(class | tag), smoothed after Witten and Bell. A frequent word is a class
/// of its own, and any other goes by its shape, so the table also knows that a capital means little at the start. With
/// vectors, a word in lower case goes by its coarsest class instead, which tells a participle from a plain verb.
/// </remarks>
/// <param name="Frequent">The words that are classes, ascending. Shapes and vectors' classes come first.</param>
/// <param name="Classes">[class, tag]: P(class | tag). A cell's index is its row in <paramref name="Seen"/>.</param>
/// <param name="Seen">[class and tag, previous]: the part of the ratio that comes from having seen all three.</param>
/// <param name="Backoff">[tag, previous]: the rest of the ratio, which is 1 where there is no cell.</param>
internal sealed record ContextTable(int[] Frequent, SparseRows Classes, SparseRows Seen, SparseRows Backoff) : IPackable
{
    /// <summary>With more tags than this, pairs of them are too rare to be worth a row each.</summary>
    public const int MaxTags = 1024;

    /// <summary>The most ratios that the frequent words may need.</summary>
    private const int MaxRatios = 4_000_000;

    private const double MinCount = 3;

    /// <summary>
    /// How many tokens' worth of trust P(class | tag) keeps, for each class seen after a pair of tags.
    /// </summary>
    private const double Inertia = 4;

    private WordVectors? Vectors { get; init; }

    public static ContextTable Estimate(Events events, Lexicon lexicon)
    {
        int tags = events.Tags.Count;
        int room = MaxRatios / (tags + 1);
        int[] frequent =
        [
            .. Enumerable
                .Range(0, lexicon.Words.Count)
                .Where(word => lexicon.Counts.Sum(word) >= MinCount)
                .OrderByDescending(lexicon.Counts.Sum)
                .TakeWhile(word => (room -= lexicon.Listed.Columns(word).Length) >= 0)
                .Order(),
        ];
        int[] classOf = ClassesOf(lexicon.Words, frequent, lexicon.Vectors);
        var classes = lexicon.Listed.Moved(FirstFrequent(lexicon.Vectors) + frequent.Length, cell =>
            cell with { Row = classOf[cell.Row] }
        );
        int[] tagOf = [.. classes.Cells().Select(cell => cell.Column)];
        var seen = SparseRows.From(tagOf.Length, events.Emissions, e =>
            new Cell(classes.Find(classOf[e.With], e.Tag), e.Previous, e.Count)
        );

        // [tag, previous]: the trust that the pair's classes leave to the tag alone, and that with their counts.
        var (kept, totals) = (new double[tags, tags + 1], new double[tags, tags + 1]);
        foreach (var (row, previous, count) in seen.Cells())
        {
            kept[tagOf[row], previous] += Inertia;
            totals[tagOf[row], previous] += count + Inertia;
        }

        var backoff =
            from tag in Enumerable.Range(0, tags)
            from previous in Enumerable.Range(0, tags + 1)
            where kept[tag, previous] > 0
            select new Cell(tag, previous, kept[tag, previous] / totals[tag, previous]);
        return new ContextTable(
            frequent,
            classes,
            seen.With(cell =>
                (float)(cell.Value / totals[tagOf[cell.Row], cell.Column] / classes.AllValues[cell.Row])
            ),
            SparseRows.From(tags, backoff)
        )
        {
            Vectors = lexicon.Vectors,
        };
    }

    public static ContextTable Unpack(Unpacker unpacker, int tags, WordVectors? vectors)
    {
        Unpacker.Require(tags <= MaxTags, "tags");
        int[] frequent = unpacker.Array<int>();
        var classes = SparseRows.Unpack(unpacker, FirstFrequent(vectors) + frequent.Length, tags);
        var seen = SparseRows.Unpack(unpacker, classes.AllValues.Length, tags + 1);
        return new ContextTable(frequent, classes, seen, SparseRows.Unpack(unpacker, tags, tags + 1))
        {
            Vectors = vectors,
        };
    }

    public void Pack(Packer packer)
    {
        packer.Array<int>(Frequent);
        Classes.Pack(packer);
        Seen.Pack(packer);
        Backoff.Pack(packer);
    }

    /// <param name="id">The word's number in the lexicon, or -1.</param>
    /// <param name="finder">One for the vectors, if there are any.</param>
    public int ClassOf(int id, ReadOnlySpan<byte> word, VectorVocabulary.Finder? finder) =>
        ClassOf(id, word, Frequent, Vectors, finder);

    public int[] ClassesOf(Vocabulary words) => ClassesOf(words, Frequent, Vectors);

    /// <summary>The log ratio after each previous tag, for one cell of <see cref="Classes"/>.</summary>
    public void FillLogs(int cell, int tag, Span<float> logs)
    {
        logs.Clear();
        var previous = Backoff.Columns(tag);
        for (int i = 0; i < previous.Length; i++)
        {
            logs[previous[i]] = (float)Math.Log(Math.Max(1e-30, Backoff.Values(tag)[i] + Seen[cell, previous[i]]));
        }
    }

    /// <summary>One ratio.</summary>
    public double Ratio(int wordClass, int previous, int tag) =>
        Classes.Find(wordClass, tag) is >= 0 and int cell && Backoff.Find(tag, previous) is >= 0 and int pair
            ? Backoff.AllValues[pair] + Seen[cell, previous]
            : 1;

    private static int FirstFrequent(WordVectors? vectors) => Spelling.Shapes + (vectors?.Grains[0] ?? 0);

    private static int ClassOf(
        int id,
        ReadOnlySpan<byte> word,
        int[] frequent,
        WordVectors? vectors,
        VectorVocabulary.Finder? finder
    ) =>
        Array.BinarySearch(frequent, id) is >= 0 and int rank ? FirstFrequent(vectors) + rank
        : Spelling.ShapeOf(word) is var shape && (shape != Shape.Lower || vectors is null) ? (int)shape
        : Spelling.Shapes + vectors!.ClassOf(finder!.Find(word), 0);

    private static int[] ClassesOf(Vocabulary words, int[] frequent, WordVectors? vectors)
    {
        var finder = vectors?.CreateFinder();
        return [.. Enumerable.Range(0, words.Count).Select(id => ClassOf(id, words[id], frequent, vectors, finder))];
    }
}
