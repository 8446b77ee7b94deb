namespace Hmm.Data;

/// <summary>A tagging and its log score.</summary>
internal sealed record ScoredPath(int[] Tags, double Score);

/// <summary>
/// The tags of one sentence and what else was found out, as numbers. It is filled again for each sentence.
/// </summary>
/// <param name="names">The tags that the numbers stand for.</param>
internal sealed class Annotation(Vocabulary names)
{
    private int[] path = [];
    private double[] marginals = [];
    private bool hasMarginals;

    public Vocabulary Names => names;

    /// <summary>The CoNLL-U field that the tags belong in, if it is known.</summary>
    public string? Field { get; set; }

    /// <summary>Whether the tags mark spans.</summary>
    public bool HasSpans { get; set; }

    public int Length { get; private set; }

    /// <summary>The position that it starts at, if it is one of the pieces in which a long sentence comes.</summary>
    public int Start { get; set; }

    /// <summary>The sentence's number in its batch.</summary>
    public int Sentence { get; private set; }

    public Span<int> Path => path.AsSpan(0, Length);

    /// <summary>The log probability of the path, if it was asked for.</summary>
    public double? LogProbability { get; set; }

    /// <summary>[position, tag]; empty unless they were asked for.</summary>
    public Span<double> Marginals => hasMarginals ? marginals.AsSpan(0, Length * names.Count) : default;

    /// <summary>The probability of each token's tag, if it was asked for.</summary>
    public double[]? Confidence { get; set; }

    /// <summary>With that, the probability of each of the <see cref="Spans"/>.</summary>
    public double[]? SpanConfidence { get; set; }

    /// <summary>The best paths with their log probabilities, if they were asked for.</summary>
    public IReadOnlyList<ScoredPath>? Best { get; set; }

    /// <summary>Whether the search for those found a better path than plain tagging, which prunes more.</summary>
    public bool BeatsPruning { get; set; }

    public static Annotation For(TagSet tags, InputSchema schema) =>
        new(tags.Vocabulary) { Field = schema.Field, HasSpans = tags.Scheme != SpanScheme.None };

    public void Reset(int length, int sentence = 0)
    {
        Buffers.Grow(ref path, length);
        (Start, Confidence, SpanConfidence, BeatsPruning) = (0, null, null, false);
        (Length, Sentence, LogProbability, Best, hasMarginals) = (length, sentence, null, null, false);
    }

    /// <summary>Makes room for marginals, which are part of the annotation only if they are to be shown.</summary>
    public Span<double> ReserveMarginals(bool shown)
    {
        Buffers.Grow(ref marginals, (long)Length * names.Count);
        hasMarginals = shown;
        return marginals.AsSpan(0, Length * names.Count);
    }

    /// <summary>Takes the confidence of a run of tokens from their marginals, once their tags are chosen.</summary>
    public void SetConfidence(Slice positions, ReadOnlySpan<double> ofRun)
    {
        Confidence ??= new double[Length];
        for (int i = 0, at = positions.Start; at < positions.End; i++, at++)
        {
            Confidence[at] = Math.Min(1, ofRun[(i * names.Count) + path[at]]);
        }

        // A span is no surer than its least sure token, which has to do where no lattice holds the whole sentence.
        SpanConfidence =
            HasSpans && positions.End == Length
                ? [.. Spans().Select(span => Confidence[span.Start..span.End].Min())]
                : null;
    }

    public ReadOnlySpan<byte> Tag(int position) => names[path[position]];

    public string[] Texts(ReadOnlySpan<int> tags) => Array.ConvertAll(tags.ToArray(), names.Text);

    public List<TagSpan> Spans() => SpanCoding.Decode(Texts(Path));

    /// <summary>The tags that a token may have, with their probabilities, the likeliest first.</summary>
    public IEnumerable<(int Tag, double Probability)> Marginal(int position) =>
        Marginals
            .Slice(position * names.Count, names.Count)
            .ToArray()
            .Index()
            .Where(tag => tag.Item > 0)
            .OrderByDescending(tag => tag.Item)
            .Select(tag => (tag.Index, Math.Min(1, tag.Item)));
}
