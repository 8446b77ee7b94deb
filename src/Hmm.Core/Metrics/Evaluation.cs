namespace Hmm;

/// <summary>How well predicted tags match gold ones. Every share is a fraction from 0 to 1.</summary>
/// <param name="Tokens">How many tokens were scored.</param>
/// <param name="Sentences">How many sentences.</param>
/// <param name="Accuracy">The share of tokens that are right.</param>
/// <param name="SentenceAccuracy">The share of sentences that are right throughout.</param>
public sealed record Evaluation(long Tokens, long Sentences, double Accuracy, double SentenceAccuracy)
{
    /// <summary>The accuracy on words that the model was trained on, if there are any.</summary>
    public double? KnownAccuracy { get; init; }

    /// <summary>The accuracy on the other words, if there are any.</summary>
    public double? UnknownAccuracy { get; init; }

    /// <summary>How many tokens have a word that the model was not trained on.</summary>
    public long UnknownTokens { get; init; }

    /// <summary>How many sentences the model cannot tag at all. Their tokens count as wrong.</summary>
    public long ImpossibleSentences { get; init; }

    /// <summary>For a counted model, the accuracy of giving each word its most frequent tag.</summary>
    public double? BaselineAccuracy { get; init; }

    /// <summary>The scores over all spans, if the tags mark spans.</summary>
    public SpanScores? Spans { get; init; }

    /// <summary>The scores of each type of span.</summary>
    public IReadOnlyDictionary<string, SpanScores>? SpanTypes { get; init; }

    /// <summary>For induced states, the accuracy with each state read as its commonest gold tag.</summary>
    public double? ManyToOne { get; init; }

    /// <summary>For induced states, the accuracy under the best pairing of states and gold tags.</summary>
    public double? OneToOne { get; init; }

    /// <summary>For induced states, the harmonic mean of homogeneity and completeness.</summary>
    public double? VMeasure { get; init; }

    /// <summary>The mean gap between a token's largest marginal and how often that tag is right.</summary>
    public double? CalibrationError => Metrics.Reliability.Error(Reliability);

    /// <summary>The tokens in each tenth of probability that has any. Induced states have none.</summary>
    public IReadOnlyList<ReliabilityBin> Reliability { get; init; } = [];

    /// <summary>The commonest mistakes, the most frequent first.</summary>
    public IReadOnlyList<Confusion> Confusions { get; init; } = [];

    /// <summary>
    /// The one figure that models are compared by: many-to-one, span F1 or accuracy, whichever applies.
    /// </summary>
    public double Score => ManyToOne ?? Spans?.F1 ?? Accuracy;
}

/// <summary>Spans that match in type, start and end.</summary>
/// <param name="Gold">How many there are to find.</param>
/// <param name="Predicted">How many were predicted.</param>
/// <param name="Correct">How many of those are right.</param>
public sealed record SpanScores(long Gold, long Predicted, long Correct)
{
    /// <summary>The share of predicted spans that are right.</summary>
    public double Precision => (double)Correct / Math.Max(1, Predicted);

    /// <summary>The share of gold spans that were found.</summary>
    public double Recall => (double)Correct / Math.Max(1, Gold);

    /// <summary>The harmonic mean of precision and recall.</summary>
    public double F1 => 2.0 * Correct / Math.Max(1, Gold + Predicted);
}

/// <summary>Tokens whose likeliest tags have about the same probability.</summary>
/// <param name="Tokens">How many there are.</param>
/// <param name="Probability">The mean of those probabilities.</param>
/// <param name="Accuracy">The share of those tags that are right.</param>
public sealed record ReliabilityBin(long Tokens, double Probability, double Accuracy);

/// <summary>How often one tag was predicted in place of another.</summary>
/// <param name="Gold">The right tag.</param>
/// <param name="Predicted">The tag that was given.</param>
/// <param name="Count">How often.</param>
public sealed record Confusion(string Gold, string Predicted, long Count);
