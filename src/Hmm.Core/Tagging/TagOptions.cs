namespace Hmm;

/// <summary>How a tagging is chosen among all that are possible.</summary>
public enum Decoding
{
    /// <summary>The likeliest sequence of tags.</summary>
    Viterbi,

    /// <summary>The sequence with the most tags expected to be right.</summary>
    Posterior,

    /// <summary>Each token's likeliest tag given the tokens up to it, and none after. Only an HMM has this.</summary>
    Filter,
}

/// <summary>How to tag, and what to find out beside the tags. All of these combine.</summary>
public sealed record TagOptions
{
    /// <summary>How the tags are chosen.</summary>
    [Option(
        "viterbi|posterior|filter",
        "The likeliest sequence (the default), the most tags expected to be right, or each tag from the past alone.",
        Min = 0,
        Max = 2
    )]
    public Decoding Decoder { get; init; }

    /// <summary>Whether to find each token's probability of each tag.</summary>
    [Option(null, "Add each token's probability of each tag, as jsonl.")]
    public bool Marginals { get; init; }

    /// <summary>Whether to find the probability that each token's tag is right, and each span.</summary>
    [Option(null, "Add the probability that each token's tag is right, and each span, as jsonl.")]
    public bool Confidence { get; init; }

    /// <summary>How many of the likeliest sequences to find.</summary>
    [Option("N", "Add the N likeliest sequences, as jsonl.", Min = 1, Max = 100_000)]
    public int Nbest { get; init; }

    /// <summary>Whether the tags that the input has are kept, and steer the rest.</summary>
    [Option(null, "Keep the input's tags, and let them steer the rest. _ marks a free token.")]
    public bool KeepTags { get; init; }

    /// <summary>The only tags that some words may take.</summary>
    [Option("FILE", "The only tags that some words may take: word<TAB>tag tag ...")]
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Lexicon { get; init; }

    /// <summary>What goes before the name of each field that is added to a row of a corpus.</summary>
    [Option("P", "Put this before the names of the added fields, where a row has such fields of its own.")]
    public string? Prefix { get; init; }

    /// <summary>Whether pruning is off.</summary>
    [Option(null, "Turn pruning off.")]
    public bool Exact { get; init; }

    /// <summary>Whether the marginals have to be found, to be shown or for the confidence.</summary>
    internal bool NeedsMarginals => Marginals || Confidence;
}
