namespace Hmm.Features;

/// <summary>Another tagger, whose labels templates can read. It is one thread's scratch memory.</summary>
internal interface ILabeller
{
    TagSet Tags { get; }

    /// <summary>Labels each token, given its <see cref="WordTypes"/> number. A sentence with no path gets -1.</summary>
    void Label(in Minibatch batch, ReadOnlySpan<int> types, Span<int> labels);
}

/// <summary>A simpler tagger trained on the same corpus, whose tags and word counts are features (stacking).</summary>
internal interface IStackedTagger : ILabeller
{
    Vocabulary Words { get; }

    /// <summary>[word, tag]: how often each pair was seen.</summary>
    SparseRows Counts { get; }

    long Bytes { get; }

    WordVectors? Vectors { get; }

    /// <summary>Takes the word of the next type.</summary>
    /// <returns>P(tag | word), until the next call.</returns>
    Span<double> AddType(ReadOnlySpan<byte> word);

    /// <summary>The same for a word whose case has been lost.</summary>
    Span<double> AddType(Casings word);
}

/// <summary>A model that is kept inside a feature set, since its states are features.</summary>
internal interface IStateModel : IPackable
{
    ILabeller CreateLabeller();
}
