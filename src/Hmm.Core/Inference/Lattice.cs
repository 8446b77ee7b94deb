namespace Hmm.Inference;

/// <summary>Receives the posterior probability of one transition.</summary>
internal interface ITransitionCounter
{
    void Count(int before, int previous, int tag, double probability);
}

/// <summary>Every tagging of some sentences, with its log score. It knows no model, only scores.</summary>
/// <remarks>
/// Positions run through all the sentences. A lattice is scratch memory: one thread fills it, masks it, searches it,
/// and fills it again.
/// </remarks>
internal abstract class Lattice
{
    private Slice[] sentences = [];
    private int count;

    public Transitions Transitions { get; set; } = null!;

    /// <summary>The positions of each sentence.</summary>
    public ReadOnlySpan<Slice> Sentences => sentences.AsSpan(0, count);

    public int Length => sentences[count - 1].End;

    /// <summary>Makes it ready to be filled for some sentences.</summary>
    public void Reset(Transitions transitions, in Minibatch batch)
    {
        Buffers.Grow(ref sentences, count = batch.Count);
        for (int i = 0; i < count; i++)
        {
            sentences[i] = batch.Positions(i);
        }

        Transitions = transitions;
        Clear();
    }

    /// <summary>The same for one sentence of so many tokens.</summary>
    public void Reset(Transitions transitions, int length)
    {
        Buffers.Grow(ref sentences, count = 1);
        (sentences[0], Transitions) = (new Slice(0, length), transitions);
        Clear();
    }

    /// <summary>Leaves each position exactly the tags that are given for it, ascending.</summary>
    /// <param name="tags">[position]; or empty.</param>
    /// <param name="rest">The tags of the positions for which none are given; null to leave those as they are.</param>
    public void Hold(ReadOnlySpan<int[]?> tags, int[]? rest = null)
    {
        for (int position = 0; position < Length && (!tags.IsEmpty || rest is not null); position++)
        {
            Hold(position, (tags.IsEmpty ? null : tags[position]) ?? rest);
        }
    }

    /// <summary>Finds the best path of each sentence. One with none gets the tag -1, and negative infinity.</summary>
    /// <param name="paths">Takes the tag of each position.</param>
    /// <param name="scores">Takes the score of each sentence.</param>
    /// <param name="beam">How far below the best at its position a partial path may be dropped.</param>
    public abstract void Viterbi(Span<int> paths, Span<double> scores, double beam = double.MaxValue);

    /// <summary>Sums over a sentence's paths, and fills the marginals, [position, tag], unless empty.</summary>
    /// <returns>The log of the sum, or negative infinity if there is no path.</returns>
    public abstract double ForwardBackward(int sentence, Span<double> marginals, ITransitionCounter? counter = null);

    /// <summary>The same, kept for further questions. It is valid until the lattice is next used.</summary>
    public abstract SparseForwardBackward Posteriors(int sentence, Span<double> marginals);

    /// <summary>The best path into every state of a sentence. It is valid until the lattice is next used.</summary>
    public abstract Trellis Trellis(int sentence);

    /// <summary>Takes the evidence away from the positions at which nothing was observed: every tag scores 0.</summary>
    public abstract void Blank(ReadOnlySpan<int> positions);

    /// <summary>One position as a list of candidates, valid until the lattice is next used.</summary>
    public abstract (SparseLattice Lattice, int Position) Listed(int position);

    /// <summary>The scores as [position, tag]; null if they are not laid out so.</summary>
    public virtual Matrix? Table => null;

    protected abstract void Clear();

    /// <summary>Holds one position, or with null leaves it. It is called for every position, in order.</summary>
    protected abstract void Hold(int position, int[]? tags);
}
