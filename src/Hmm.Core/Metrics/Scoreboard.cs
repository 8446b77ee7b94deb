using System.Runtime.InteropServices;

namespace Hmm.Metrics;

/// <summary>Gathers gold and predicted tags, sentence by sentence, into an <see cref="Evaluation"/>.</summary>
/// <param name="strict">Whether only well-formed spans count.</param>
/// <param name="learntStates">
/// Whether the predicted tags may be states with no meaning, whatever they are called.
/// </param>
internal sealed class Scoreboard(bool strict, bool learntStates = false)
{
    /// <summary>What is predicted for the tokens of a sentence that has no path. No tag is empty.</summary>
    public const string NoTag = "";

    private const int MaxConfusions = 10;

    private readonly Dictionary<(string Gold, string Predicted), long> pairs = [];
    private readonly Dictionary<(string? Previous, string? Tag), long> goldSteps = [];

    // The scheme is known only at the end, so strict scores are kept for each that it may turn out to be.
    private readonly Dictionary<(SpanScheme Scheme, string Type), SpanScores> spans = [];
    private readonly SpanScheme[] schemes = strict
        ? [SpanScheme.Io, SpanScheme.Iob1, SpanScheme.Bio, SpanScheme.Bioes]
        : [SpanScheme.None];

    private bool maybeSpans = true;
    private long impossible;
    private (long All, long Right) sentences;
    private (long All, long Right) known;
    private (long All, long Right) unknown;

    /// <param name="gold">The right tags.</param>
    /// <param name="predicted">The tags that were given.</param>
    /// <param name="isKnown">Whether the model knew each word, if there is a model.</param>
    public void Add(string[] gold, string[] predicted, bool[]? isKnown = null)
    {
        for (int i = 0; i < gold.Length; i++)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(pairs, (gold[i], predicted[i]), out _)++;
            if (isKnown is not null)
            {
                Count(ref isKnown[i] ? ref known : ref unknown, gold[i] == predicted[i]);
            }
        }

        Count(ref sentences, gold.AsSpan().SequenceEqual(predicted));
        impossible += predicted is [NoTag, ..] ? 1 : 0;
        maybeSpans = maybeSpans && Array.TrueForAll(gold, tag => SpanTag.Parse(tag) is not null);
        if (maybeSpans)
        {
            AddSpans(gold, predicted);
        }
    }

    public Evaluation Result()
    {
        long tokens = pairs.Values.Sum();
        var scheme = maybeSpans
            ? SpanCoding.Recognise(
                [.. pairs.Keys.Select(p => p.Gold).Distinct()],
                goldSteps.Select(s => (s.Key.Previous, s.Key.Tag, (double)s.Value))
            )
            : SpanScheme.None;
        var types = new SortedDictionary<string, SpanScores>(
            spans
                .Where(type => !strict || type.Key.Scheme == scheme)
                .ToDictionary(type => type.Key.Type, type => type.Value),
            StringComparer.Ordinal
        );

        // Other tag sets with nothing in common are a mistake, such as the wrong column, and must score 0.
        string[] predicted = [.. pairs.Keys.Select(p => p.Predicted).Except([NoTag])];
        bool induced =
            predicted.Length > 0
            && !predicted.Intersect(pairs.Keys.Select(p => p.Gold)).Any()
            && (learntStates || predicted.All(IsNumbered));
        bool hasSpans =
            scheme != SpanScheme.None && !(induced && pairs.Keys.Any(p => SpanTag.Parse(p.Predicted) is null));
        var clusters = induced && !hasSpans ? new ClusterScores(pairs) : null;
        long right = pairs.Where(pair => pair.Key.Gold == pair.Key.Predicted).Sum(pair => pair.Value);
        return new Evaluation(tokens, sentences.All, Share((tokens, right)) ?? 0, Share(sentences) ?? 0)
        {
            KnownAccuracy = Share(known),
            UnknownAccuracy = Share(unknown),
            UnknownTokens = unknown.All,
            ImpossibleSentences = impossible,
            Spans = hasSpans ? types.Values.Aggregate(new SpanScores(0, 0, 0), Sum) : null,
            SpanTypes = hasSpans ? types : null,
            ManyToOne = clusters?.ManyToOne(),
            OneToOne = clusters?.OneToOne(),
            VMeasure = clusters?.VMeasure(),
            Confusions =
            [
                .. pairs
                    .Where(pair =>
                        clusters is null && pair.Key.Gold != pair.Key.Predicted && pair.Key.Predicted != NoTag
                    )
                    .OrderByDescending(pair => pair.Value)
                    .Take(MaxConfusions)
                    .Select(pair => new Confusion(pair.Key.Gold, pair.Key.Predicted, pair.Value)),
            ],
        };
    }

    private static bool IsNumbered(string tag) =>
        tag.TrimStart('S', 's') is [_, ..] number && number.All(char.IsAsciiDigit);

    private static void Count(ref (long All, long Right) counts, bool right) =>
        counts = (counts.All + 1, counts.Right + (right ? 1 : 0));

    private static double? Share((long All, long Right) counts) =>
        counts.All > 0 ? (double)counts.Right / counts.All : null;

    private static SpanScores Sum(SpanScores a, SpanScores b) =>
        new(a.Gold + b.Gold, a.Predicted + b.Predicted, a.Correct + b.Correct);

    private void AddSpans(string[] gold, string[] predicted)
    {
        for (int i = 0; i < gold.Length; i++)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(goldSteps, (i > 0 ? gold[i - 1] : null, gold[i]), out _)++;
        }

        foreach (var scheme in schemes)
        {
            var wanted = Decode(gold).ToHashSet();
            foreach (var span in wanted)
            {
                Record(span, new SpanScores(1, 0, 0));
            }

            Decode(predicted).ForEach(span => Record(span, new SpanScores(0, 1, wanted.Contains(span) ? 1 : 0)));

            List<TagSpan> Decode(string[] tags) =>
                strict ? SpanCoding.DecodeStrictly(tags, scheme) : SpanCoding.Decode(tags);

            void Record(TagSpan span, SpanScores scores) =>
                spans[(scheme, span.Type)] = spans.TryGetValue((scheme, span.Type), out var sum)
                    ? Sum(sum, scores)
                    : scores;
        }
    }
}
