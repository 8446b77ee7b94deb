namespace Hmm;

/// <summary>The kinds of model.</summary>
public enum ModelKind
{
    /// <summary>Each word's most frequent tag, whatever stands around it.</summary>
    Baseline,

    /// <summary>A hidden Markov model in which a tag depends on the one before.</summary>
    Bigram,

    /// <summary>A hidden Markov model in which a tag depends on the two before.</summary>
    Trigram,

    /// <summary>A maximum-entropy Markov model: each tag's probability given the one before and the words.</summary>
    Memm,

    /// <summary>
    /// A linear-chain conditional random field: the probability of all the tags together, given the words.
    /// </summary>
    Crf,

    /// <summary>Word vectors and their classes, learnt from raw text. Other models are trained with them.</summary>
    Vectors,

    /// <summary>A pretrained token classifier, such as a fine-tuned BERT. It is imported, not trained.</summary>
    Network,

    /// <summary>A bidirectional LSTM under a CRF layer.</summary>
    Lstm,

    /// <summary>A pretrained encoder, such as BERT. It gives no tags, and an LSTM is trained with it.</summary>
    Encoder,
}
