namespace Hmm;

/// <summary>The pictures that explain how a sentence was tagged.</summary>
public enum ExplainView
{
    /// <summary>The score of the best path into each tag at each word, with the winning path marked.</summary>
    Trellis,

    /// <summary>An HMM's states, with their steps and what they emit.</summary>
    Automaton,

    /// <summary>An HMM unrolled over the sentence, as a Bayesian network.</summary>
    Network,
}
