namespace Hmm.Inference;

/// <summary>
/// The log scores of moving from one or two tags to the next, made a row at a time as they are needed.
/// </summary>
/// <remarks>
/// The tag numbered <see cref="Tags"/> is the sentence's boundary: the padding before it, and the stop after it.
/// Threads share the rows without a lock, since two that race make equal rows.
/// </remarks>
internal sealed class Transitions
{
    /// <summary>The memory that kept trigram rows may take. Past it, a row is made each time.</summary>
    private const long Budget = 96 << 20;

    private readonly Func<int, double[]> bigram;
    private readonly Func<int, int, double[]?>? trigram;
    private readonly double[]?[] bigramRows;
    private readonly double[]?[]?[] trigramRows; // [previous][before]
    private long spent;
    private Transitions? legal;

    /// <param name="bigram">Makes the row that follows one tag.</param>
    /// <param name="trigram">Makes the row that follows two tags, or null where it is the second one's own.</param>
    public Transitions(int tags, Func<int, double[]> bigram, Func<int, int, double[]?>? trigram = null)
    {
        Tags = tags;
        this.bigram = bigram;
        this.trigram = trigram;
        bigramRows = new double[tags + 1][];
        trigramRows = new double[tags + 1][][];
    }

    public int Tags { get; }

    public int Boundary => Tags;

    public bool SecondOrder => trigram is not null;

    /// <summary>The same, laid out for a <see cref="DenseLattice"/>.</summary>
    public DenseTransitions Dense => field ??= new DenseTransitions(this);

    /// <summary>Transitions that leave the choice to the tokens' own scores.</summary>
    public static Transitions Free(int tags)
    {
        double[] zeros = new double[tags + 1];
        return new Transitions(tags, _ => zeros);
    }

    /// <summary>
    /// The score of each tag, and last of the stop, after <paramref name="before"/> and <paramref name="previous"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double[] Row(int before, int previous) =>
        trigram is null ? Row(previous) : trigramRows[previous]?[before] ?? MakeRow(before, previous);

    public double[] Row(int previous) => bigramRows[previous] ??= bigram(previous);

    /// <summary>The same scores, with the moves that a span scheme forbids made impossible.</summary>
    /// <param name="tags">The tags that they are between, which are the same in every call.</param>
    public Transitions Legal(TagSet tags) => tags.ForbidsMoves ? legal ??= Masked(tags) : this;

    private Transitions Masked(TagSet tags)
    {
        return new Transitions(
            Tags,
            previous => Mask(previous, bigram(previous)),
            trigram is null
                ? null
                : (before, previous) => trigram(before, previous) is { } row ? Mask(previous, row) : null
        );

        double[] Mask(int previous, double[] row) =>
            [.. row.Select((score, next) => tags.MayFollow(previous, next) ? score : double.NegativeInfinity)];
    }

    private double[] MakeRow(int before, int previous)
    {
        double[]? own = trigram!(before, previous);
        double[] row = own ?? Row(previous);
        if (spent < Budget)
        {
            int made = (own is null ? 0 : 1) + (trigramRows[previous] is null ? 1 : 0);
            Interlocked.Add(ref spent, 8L * made * row.Length);
            (trigramRows[previous] ??= new double[Tags + 1][])[before] = row;
        }

        return row;
    }
}
