namespace Hmm.Models.Markov;

/// <summary>An HMM's transition probabilities. The last tag is the boundary: the start, or the stop.</summary>
internal abstract record MarkovChain
{
    public virtual bool SecondOrder => false;

    /// <summary>Whether sentences end by a move to the stop.</summary>
    public virtual bool HasStop => true;

    /// <summary>P(next tag | the one before). A second-order chain backs off to this.</summary>
    public abstract double[] After(int previous);

    /// <summary>P(next tag | the two before).</summary>
    public virtual double[] After(int before, int previous) => After(previous);

    /// <summary>The logs of those probabilities.</summary>
    public abstract Transitions ToScores();

    public abstract IEnumerable<TransitionRow> Rows(TagSet tags);
}
