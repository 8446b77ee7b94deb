using Hmm.Corpora;

namespace Hmm.Models;

/// <summary>A model of words and tags together, which can therefore score a sentence and make one up.</summary>
internal abstract class HiddenMarkovModel(TagSet tags, InputSchema schema) : Model(tags, schema)
{
    public override bool IsGenerative => true;

    /// <summary>Whether sentences end by a step to the stop. If not, ending is free at any point.</summary>
    public abstract bool HasStop { get; }

    /// <summary>P(next tag | the two before), with the stop last.</summary>
    public virtual double[] After(int before, int previous) => After(previous);

    /// <summary>P(next tag | the one before), with the stop last. A trigram model backs off to this.</summary>
    public abstract double[] After(int previous);

    /// <summary>P(word | tag) for the words that a tag emits.</summary>
    public abstract IEnumerable<(int Word, double Probability)> Emissions(int tag);

    /// <summary>What the tag before multiplies P(word | tag) by.</summary>
    public virtual double ContextRatio(int word, int previous, int tag) => 1;
}
