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

    /// <summary>A row for each token, by tag, if they were asked for. A row is valid until the next.</summary>
    public IEnumerable<ReadOnlyMemory<double>>? Marginals { get; private set; }

    /// <summary>The probability of each token's tag, if it was asked for.</summary>
    public IEnumerable<double>? Confidence { get; private set; }

    /// <summary>With that, the probability of each of the <see cref="Spans"/>.</summary>
    public double[]? SpanConfidence { get; set; }

    /// <summary>The best paths with their log probabilities, if they were asked for.</summary>
    public IReadOnlyList<ScoredPath>? Best { get; set; }

    /// <summary>Whether the search for those found a better path than plain tagging, which prunes more.</summary>
    public bool BeatsPruning { get; set; }

    public static Annotation For(TagSet tags, InputSchema schema) =>
        new(tags.Vocabulary) { Field = schema.Field, HasSpans = tags.Scheme != SpanScheme.None };

    /// <summary>The tags that a row of marginals allows, with their probabilities, the likeliest first.</summary>
    public static IEnumerable<(int Tag, double Probability)> Ranked(ReadOnlyMemory<double> row) =>
        row.ToArray()
            .Index()
            .Where(tag => tag.Item > 0)
            .OrderByDescending(tag => tag.Item)
            .Select(tag => (tag.Index, Math.Min(1, tag.Item)));

    public void Reset(int length, int sentence = 0)
    {
        Buffers.Grow(ref path, length);
        (Start, Confidence, SpanConfidence, BeatsPruning) = (0, null, null, false);
        (Length, Sentence, LogProbability, Best, Marginals) = (length, sentence, null, null, null);
    }

    /// <summary>Makes room for marginals, as [position, tag], which <see cref="Reserved"/> then reads.</summary>
    public Span<double> ReserveMarginals()
    {
        Buffers.Grow(ref marginals, (long)Length * names.Count);
        return marginals.AsSpan(0, Length * names.Count);
    }

    public IEnumerable<ReadOnlyMemory<double>> Reserved() => Rows(marginals.AsMemory(0, Length * names.Count));

    /// <summary>Cuts [position, tag] into its rows.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Rows(ReadOnlyMemory<double> table)
    {
        for (int start = 0; start < table.Length; start += names.Count)
        {
            yield return table.Slice(start, names.Count);
        }
    }

    /// <summary>Shows the marginals, the confidence that they give, or both, once the tags are chosen.</summary>
    /// <param name="rows">They are not kept, so each reading may work them out again.</param>
    public void Show(IEnumerable<ReadOnlyMemory<double>> rows, bool marginals, bool confidence)
    {
        Marginals = marginals ? rows : null;
        Confidence = confidence ? rows.Select((row, position) => Math.Min(1, row.Span[path[position]])) : null;
        SpanConfidence = confidence && HasSpans ? LeastSure(Spans()) : null;
    }

    public ReadOnlySpan<byte> Tag(int position) => names[path[position]];

    public string[] Texts(ReadOnlySpan<int> tags) => Array.ConvertAll(tags.ToArray(), names.Text);

    public List<TagSpan> Spans() => SpanCoding.Decode(Texts(Path));

    /// <summary>A span is no surer than its least sure token, which has to do in a very long sentence.</summary>
    private double[] LeastSure(List<TagSpan> spans)
    {
        double[] least = [.. spans.Select(_ => 1.0)];
        int span = 0;
        foreach (var (position, probability) in spans.Count > 0 ? Confidence!.Index() : [])
        {
            if (span < spans.Count && position >= spans[span].Start)
            {
                least[span] = Math.Min(least[span], probability);
                span += position + 1 == spans[span].End ? 1 : 0;
            }
        }

        return least;
    }
}
