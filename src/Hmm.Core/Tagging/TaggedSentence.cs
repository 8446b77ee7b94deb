namespace Hmm;

/// <summary>One sequence of tags for a sentence.</summary>
/// <param name="Tags">A tag for each token.</param>
/// <param name="LogProbability">
/// For an HMM, that of the words and tags together; otherwise of the tags given the words.
/// </param>
public sealed record TagPath(IReadOnlyList<string> Tags, double LogProbability);

/// <summary>A sentence with its tags, and what else was asked about it.</summary>
/// <param name="Tokens">The words.</param>
/// <param name="Tags">A tag for each token.</param>
/// <param name="LogProbability">
/// For an HMM, that of the words and tags together; otherwise of the tags given the words. A MEMM's or CRF's is too
/// high by what pruning leaves out: set <see cref="TagOptions.Exact"/> to rely on it.
/// </param>
public sealed record TaggedSentence(IReadOnlyList<string> Tokens, IReadOnlyList<string> Tags, double LogProbability)
{
    /// <summary>The chunks or entities, if the tags mark spans.</summary>
    public IReadOnlyList<TagSpan>? Spans { get; init; }

    /// <summary>For each token, the probability of each tag that it may have, if that was asked for.</summary>
    public IReadOnlyList<IReadOnlyDictionary<string, double>>? Marginals { get; init; }

    /// <summary>For each token, the probability that its tag is right, if that was asked for.</summary>
    public IReadOnlyList<double>? Confidence { get; init; }

    /// <summary>With that, for each of the <see cref="Spans"/>, the probability of its type, start and end.</summary>
    public IReadOnlyList<double>? SpanConfidence { get; init; }

    /// <summary>The likeliest sequences, best first, if they were asked for.</summary>
    public IReadOnlyList<TagPath>? Nbest { get; init; }

    internal static TaggedSentence From(IReadOnlyList<string> tokens, Annotation annotation) =>
        new(tokens, annotation.Texts(annotation.Path), annotation.LogProbability ?? 0)
        {
            Spans = annotation.HasSpans ? annotation.Spans() : null,
            Confidence = annotation.Confidence?.ToArray(),
            SpanConfidence = annotation.SpanConfidence,
            Marginals = annotation.Marginals?.Select(row => Marginal(annotation, row)).ToList(),
            Nbest = annotation.Best?.Select(path => new TagPath(annotation.Texts(path.Tags), path.Score)).ToList(),
        };

    private static Dictionary<string, double> Marginal(Annotation annotation, ReadOnlyMemory<double> row) =>
        Annotation.Ranked(row).ToDictionary(m => annotation.Names.Text(m.Tag), m => m.Probability);
}
