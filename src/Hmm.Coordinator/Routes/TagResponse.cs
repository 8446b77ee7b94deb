namespace Hmm.Coordinator.Routes;

// The tagging route writes its JSON straight from the decoder's buffers. These records describe that JSON.

/// <summary>Tagged sentences.</summary>
/// <param name="Model">The model's name.</param>
/// <param name="Version">The version that tagged them.</param>
/// <param name="Sentences">The sentences, in the order given.</param>
internal sealed record TagResponse(string Model, int Version, IReadOnlyList<SentenceAnswer> Sentences);

/// <summary>A sentence with its tags, and what else was asked about it.</summary>
/// <param name="Tokens">The words.</param>
/// <param name="Tags">A tag for each token.</param>
/// <param name="LogProbability">
/// For an HMM, that of the words and tags together; otherwise of the tags given the words.
/// </param>
/// <param name="Features">The further columns that the model read.</param>
/// <param name="Offsets">For running text, each token's start and end, in Unicode code points.</param>
/// <param name="Spans">The chunks or entities, if the tags mark spans.</param>
/// <param name="Confidence">For each token, the probability that its tag is right.</param>
/// <param name="Marginals">For each token, the probability of each tag that it may have.</param>
/// <param name="Nbest">The likeliest sequences, best first.</param>
/// <param name="Readings">The rows of numbers that the model read. A row with no word has the token _.</param>
/// <param name="Sequence">The name of a sequence that came in a table.</param>
internal sealed record SentenceAnswer(
    IReadOnlyList<string> Tokens,
    IReadOnlyList<string> Tags,
    double? LogProbability,
    IReadOnlyList<IReadOnlyList<string>>? Features,
    IReadOnlyList<IReadOnlyList<long>>? Offsets,
    IReadOnlyList<TagSpan>? Spans,
    IReadOnlyList<double>? Confidence,
    IReadOnlyList<IReadOnlyDictionary<string, double>>? Marginals,
    IReadOnlyList<TagPath>? Nbest,
    IReadOnlyList<IReadOnlyList<double?>>? Readings,
    string? Sequence
);

/// <summary>A chunk or a named entity.</summary>
/// <param name="Type">Its type, such as <c>PER</c>.</param>
/// <param name="Start">Its first token, from 0.</param>
/// <param name="End">The token after its last.</param>
/// <param name="Offsets">For running text, its start and end, in Unicode code points.</param>
/// <param name="Text">For running text, what stands there.</param>
/// <param name="Confidence">The probability that its type, start and end are right.</param>
internal sealed record TagSpan(
    string Type,
    int Start,
    int End,
    IReadOnlyList<long>? Offsets,
    string? Text,
    double? Confidence
);
