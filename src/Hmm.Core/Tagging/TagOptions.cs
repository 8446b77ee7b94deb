namespace Hmm;

/// <summary>How a tagging is chosen among all that are possible.</summary>
public enum Decoding
{
    /// <summary>The likeliest sequence of tags.</summary>
    Viterbi,

    /// <summary>The sequence with the most tags expected to be right.</summary>
    Posterior,
}

/// <summary>How to tag, and what to find out beside the tags. All of these combine.</summary>
public sealed record TagOptions
{
    /// <summary>How the tags are chosen.</summary>
    public Decoding Decoder { get; init; }

    /// <summary>Whether to find each token's probability of each tag.</summary>
    public bool Marginals { get; init; }

    /// <summary>How many of the likeliest sequences to find.</summary>
    public int Nbest { get; init; }

    /// <summary>Whether the tags that the input has are kept, and steer the rest.</summary>
    public bool KeepTags { get; init; }

    /// <summary>The only tags that some words may take.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Lexicon { get; init; }

    /// <summary>Whether pruning is off.</summary>
    public bool Exact { get; init; }

    internal void Validate()
    {
        OptionException.ThrowIf(
            Decoder is not (Decoding.Viterbi or Decoding.Posterior),
            "--decoder is viterbi or posterior."
        );
        OptionException.ThrowIf(Nbest is < 0 or > 100_000, "--nbest must be from 1 to 100000.");
    }
}
