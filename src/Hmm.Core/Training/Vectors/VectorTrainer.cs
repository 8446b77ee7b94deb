namespace Hmm.Training.Vectors;

/// <summary>The options that the training of vectors reads.</summary>
internal interface IVectorOptions
{
    int? Dimensions { get; }
    IReadOnlyList<int>? Classes { get; }
    int? Words { get; }
    int Seed { get; }
}

/// <summary>
/// Makes word vectors in two passes: one to choose the words, and one to count their neighbours. The last update
/// factorises those counts, and clusters the result.
/// </summary>
internal sealed class VectorTrainer(IVectorOptions options, TrainingInputs inputs) : Trainer
{
    private const int UsualWords = 100_000;

    /// <summary>How many spellings are counted for each word that may be kept.</summary>
    private const int SpellingsAWord = 3;

    /// <summary>The sample: so many tokens for each word that may be kept, and at most so many of one.</summary>
    private const int TokensAWord = 160;
    private const int MaxTokensOfOne = 20_000;

    /// <summary>The power of the singular values by which the dimensions are weighted.</summary>
    private const double Power = 0.5;

    public override Selection Selection => new(TagUse.Ignored);

    private int MaxWords => options.Words ?? UsualWords;

    public override Round Start() => new Counting(SpellingsAWord * MaxWords);

    public override Round ReadRound(Unpacker unpacker) =>
        unpacker.Value<byte>() == NeighbourRound.Mark
            ? new NeighbourRound(KeptWords.Unpack(unpacker), unpacker.Value<int>())
            : Start();

    public override Outcome Update(Round round, Statistics total, CancellationToken cancellation)
    {
        if (round is NeighbourRound neighbours)
        {
            return Factorise(neighbours, (NeighbourCounts)total, cancellation);
        }

        var text = (FrequentWords)total;
        var kept = KeptWords.Choose(text, MaxWords);
        return Outcome.GoOn(
            new RoundReport("vocabulary") { Note = $"{text.Tokens} tokens, {kept.Counts.Length} words kept" },
            new NeighbourRound(kept, Cap(kept.Counts, (long)TokensAWord * Math.Max(MaxWords, UsualWords / 100)))
        );
    }

    /// <summary>The most tokens of one word to count, for all the words together to keep within a budget.</summary>
    /// <param name="counts">Each word's tokens, the commonest first.</param>
    private static int Cap(long[] counts, long budget)
    {
        int capped = counts.Length;
        while (capped > 1 && counts[capped - 1] * capped <= budget)
        {
            budget -= counts[--capped];
        }

        return (int)Math.Min(MaxTokensOfOne, budget / capped);
    }

    private Outcome Factorise(NeighbourRound round, NeighbourCounts counts, CancellationToken cancellation)
    {
        var (kept, dimensions) = (round.Kept, options.Dimensions ?? VectorTables.UsualDimensions);
        int words = counts.Rows.Length;
        Buffers.Require(8.0 * words * dimensions, "The table of vectors", "Lower `words` or `dimensions`.");
        var matrix = new Correlations(counts, round);
        var svd = new TruncatedSvd(words, round.Columns, matrix.Read, inputs.Threads, cancellation);
        var tables = new VectorTables(kept.Vocabulary, dimensions, svd.Project(dimensions, Power, new(options.Seed)));
        var grains = options.Classes is [_, ..] asked ? asked : VectorTables.UsualGrains;
        var model = tables.Build(kept.Capitals, grains, options.Seed, inputs.Threads, cancellation);
        string note =
            $"{counts.Rows.Sum(row => (long)row.Length)} pairs of word and neighbour, {dimensions} dimensions, "
            + $"{string.Join(", ", model.Vectors.Grains)} classes";
        return Outcome.Done(new RoundReport("neighbours") { Note = note }, model);
    }

    private sealed class Counting(int spellings) : Round
    {
        private const byte Mark = 0;

        public override Statistics Map(Shard shard, CancellationToken cancellation) =>
            FrequentWords.Of(shard, spellings);

        public override Statistics ReadStatistics(Unpacker unpacker) => FrequentWords.Unpack(unpacker, spellings);

        public override void Pack(Packer packer) => packer.Value(Mark);
    }
}
