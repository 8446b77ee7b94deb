namespace Hmm.Models.Counted;

/// <summary>Scores words by a <see cref="Lexicon"/>, working out each spelling's candidates once.</summary>
internal sealed class CountedScorer : SparseScorer
{
    /// <summary>A pruned lattice leaves out a tag that the word has this much less often than its commonest.</summary>
    private const double MinShare = 0.004;

    private readonly ContextTable? context;
    private readonly double minShare;
    private readonly double[] unlisted;
    private readonly Lexicon lexicon;
    private readonly WordCache<Candidate> possible;
    private readonly WordCache<Candidate> likely;
    private readonly SuffixGuesser.Scratch scratch;
    private readonly VectorVocabulary.Finder? finder;
    private readonly Candidate[] described;
    private readonly int[] contextStarts; // [cell of the context table]: its row in contextRows, or 0 until it has one
    private float[] contextRows;
    private int contextLength;

    public CountedScorer(Lexicon lexicon, ContextTable? context, bool prunesWords)
    {
        int tags = lexicon.Once.Length;
        (this.lexicon, this.context, minShare) = (lexicon, context, prunesWords ? MinShare : 0);
        possible = new WordCache<Candidate>(word => Describe(word, first: false));
        likely = new WordCache<Candidate>(word => Likely(word, out _));
        (scratch, described) = (new SuffixGuesser.Scratch(tags), new Candidate[tags]);
        unlisted = Distribution.ToLogs((double[])lexicon.Unlisted.Clone());
        finder = lexicon.Vectors?.CreateFinder();
        contextStarts = new int[context?.Classes.AllValues.Length ?? 0];
        contextRows = new float[contextLength = tags + 1];
    }

    public override double Beam => 6;

    /// <summary>Gives a lattice what goes with the candidates that have been described so far.</summary>
    public void Complete(SparseLattice lattice) => (lattice.Context, lattice.Unlisted) = (contextRows, unlisted);

    /// <summary>The candidates of a word, in the order of their tags. They are valid until the next call.</summary>
    public ReadOnlySpan<Candidate> Describe(ReadOnlySpan<byte> word, bool first) => Describe(word, first, 0, out _);

    /// <summary>Those of them that a pruned lattice has, and P(word | tag) for every tag.</summary>
    public ReadOnlySpan<Candidate> Likely(ReadOnlySpan<byte> word, out Span<double> probabilities) =>
        Describe(word, first: false, minShare, out probabilities);

    protected override void Fill(in Minibatch batch, SparseLattice lattice, in Pruning pruning)
    {
        bool byWordAlone = pruning.Held.IsEmpty && lexicon.Guesser is not null;
        if (byWordAlone)
        {
            var words = CacheFor(pruning).Find(batch.Whole);
            lattice.Borrow(CacheFor(pruning).Items, words);
        }

        for (int s = 0; s < batch.Count && !byWordAlone; s++)
        {
            Add(batch[s], CacheFor(pruning.Within(batch.Positions(s))), lattice);
        }

        Complete(lattice);
    }

    /// <summary>A held token can make its neighbours' rare tags the likely ones.</summary>
    private WordCache<Candidate> CacheFor(in Pruning pruning) =>
        pruning is { Coverage: Coverage.Likely, Held.IsEmpty: true } ? likely : possible;

    private void Add(in SentenceView sentence, WordCache<Candidate> cache, SparseLattice lattice)
    {
        var words = cache.Find(sentence);
        for (int i = 0; i < sentence.Length; i++)
        {
            // Only Bikel's classes tell a sentence's first word from the rest.
            var candidates =
                i == 0 && lexicon.Guesser is null
                    ? Describe(Spelling.Compose(sentence.Word(i)), first: true)
                    : cache.Items.AsSpan(words[i].Start, words[i].Length);
            candidates.CopyTo(lattice.Add(candidates.Length));
        }
    }

    private ReadOnlySpan<Candidate> Describe(
        ReadOnlySpan<byte> word,
        bool first,
        double minShare,
        out Span<double> probabilities
    )
    {
        int id = lexicon.Find(word, first);
        probabilities = lexicon.Row(id, word, scratch);
        double commonest = 0;
        for (int tag = 0; tag < probabilities.Length && minShare > 0; tag++)
        {
            commonest = double.MaxNative(commonest, probabilities[tag] / lexicon.Once[tag]);
        }

        int count = 0;
        int wordClass = context?.ClassOf(id, word, finder) ?? -1;
        bool all = lexicon.ListsEveryTag;
        for (int tag = 0; tag < probabilities.Length; tag++)
        {
            if (probabilities[tag] > minShare * commonest * lexicon.Once[tag] || all)
            {
                double probability = probabilities[tag] > 0 ? probabilities[tag] : lexicon.Unlisted[tag];
                int row = wordClass < 0 ? 0 : ContextRow(wordClass, tag);
                described[count++] = new Candidate(tag, row, Math.Log(probability));
            }
        }

        return described.AsSpan(0, count);
    }

    private int ContextRow(int wordClass, int tag)
    {
        int cell = context!.Classes.Find(wordClass, tag);
        if (cell >= 0 && contextStarts[cell] == 0)
        {
            int width = described.Length + 1;
            Buffers.Grow(ref contextRows, (long)contextLength + width);
            context.FillLogs(cell, tag, contextRows.AsSpan(contextLength, width));
            contextStarts[cell] = contextLength;
            contextLength += width;
        }

        return cell >= 0 ? contextStarts[cell] : 0;
    }
}
