namespace Hmm.Inference;

/// <summary>A lattice over each token's few candidate tags, ascending, of the first or second order.</summary>
/// <remarks>A step scores transition[before, previous, tag] + context[candidate, previous] + candidate.</remarks>
internal sealed class SparseLattice : Lattice
{
    private readonly SparseViterbi viterbi = new();
    private SparseForwardBackward? forwardBackward;
    private Candidate[] own = new Candidate[256];
    private Candidate[] unmasked = [];
    private Slice[] places = []; // [position]: where its candidates are
    private float[] zeros = [];
    private int used;
    private int filled;

    /// <summary>The candidates of every position: its own, or those that it was lent.</summary>
    public Candidate[] Candidates { get; private set; } = [];

    /// <summary>Rows of scores by previous tag. The row at 0 is all zeros.</summary>
    public float[] Context { get; set; } = [];

    /// <summary>What each tag scores where it is held but is no candidate; null if it is then impossible.</summary>
    public double[]? Unlisted { get; set; }

    public Span<Candidate> this[int position]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Candidates, places[position].Start, places[position].Length);
    }

    /// <summary>Where a position's candidates are among them all.</summary>
    public Slice Place(int position) => places[position];

    /// <summary>Sets every position at once, to candidates that stay where they are.</summary>
    public void Borrow(Candidate[] all, ReadOnlySpan<Slice> positions)
    {
        positions.CopyTo(places);
        Candidates = all;
    }

    /// <summary>Adds a position.</summary>
    /// <returns>Room for its candidates.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Candidate> Add(int candidates)
    {
        if (used + (long)candidates > own.Length)
        {
            Buffers.Grow(ref own, (long)used + candidates);
            Candidates = own;
        }

        places[filled++] = new Slice(used, candidates);
        used += candidates;
        return new Span<Candidate>(own, used - candidates, candidates);
    }

    /// <summary>Adds a position from the score of every tag, leaving out those below <paramref name="min"/>.</summary>
    public void Add(ReadOnlySpan<double> scores, double min = double.MinValue)
    {
        var room = Add(scores.Length);
        int count = 0;
        for (int tag = 0; tag < scores.Length; tag++)
        {
            room[count] = new Candidate(tag, 0, scores[tag]);
            count += Branchless.Bit(scores[tag] >= min);
        }

        Shorten(count);
    }

    public override void Viterbi(Span<int> paths, Span<double> scores, double beam = double.MaxValue) =>
        viterbi.Run(this, beam, paths, scores);

    public override double ForwardBackward(int sentence, Span<double> marginals, ITransitionCounter? counter = null) =>
        (forwardBackward ??= new SparseForwardBackward(this)).Run(Sentences[sentence], marginals, counter);

    public override SparseForwardBackward Posteriors(int sentence, Span<double> marginals)
    {
        ForwardBackward(sentence, marginals);
        return forwardBackward!;
    }

    public override Trellis Trellis(int sentence) => viterbi.Trellis(this, Sentences[sentence]);

    public override void Blank(ReadOnlySpan<int> positions)
    {
        // Lent candidates are not its own to change, so every position is first added again.
        for (int position = 0; position < Length; position++)
        {
            Hold(position, null);
        }

        foreach (int position in positions)
        {
            filled = position;
            var room = Add(Transitions.Tags);
            for (int tag = 0; tag < room.Length; tag++)
            {
                room[tag] = new Candidate(tag, 0, 0);
            }
        }
    }

    public override (SparseLattice Lattice, int Position) Listed(int position) => (this, position);

    protected override void Clear()
    {
        Buffers.Grow(ref zeros, Transitions.Tags + 1);
        Buffers.Grow(ref places, Length);
        (Candidates, Context, Unlisted, filled, used) = (own, zeros, null, 0, 0);
    }

    protected override void Hold(int position, int[]? tags)
    {
        // Every position is added again, after whatever its own array holds.
        unmasked = position == 0 ? Candidates : unmasked;
        (Candidates, filled) = (own, position);
        var listed = unmasked.AsSpan(places[position].Start, places[position].Length);
        var room = Add(tags?.Length ?? listed.Length);
        if (tags is null)
        {
            listed.CopyTo(room);
            return;
        }

        var (next, count) = (0, 0);
        foreach (int tag in tags)
        {
            while (next < listed.Length && listed[next].Tag < tag)
            {
                next++;
            }

            bool found = next < listed.Length && listed[next].Tag == tag;
            room[count] = found ? listed[next] : new Candidate(tag, 0, Unlisted?[tag] ?? 0);
            count += found || Unlisted is not null ? 1 : 0;
        }

        Shorten(count);
    }

    /// <summary>Keeps only the first candidates of the latest position.</summary>
    private void Shorten(int count) => used = (places[filled - 1] = places[filled - 1] with { Length = count }).End;
}
