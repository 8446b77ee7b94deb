using Hmm.Corpora;
using Hmm.Inference;
using Hmm.Storage;
using Hmm.Text;

namespace Hmm.Models.Counted;

/// <summary>A model made by counting, which keeps its counts so that more can be added.</summary>
internal interface ICounted
{
    /// <summary>
    /// The packed <see cref="Counted.Counts"/>. Empty once Baum-Welch has moved the model away from them.
    /// </summary>
    ReadOnlyMemory<byte> PackedCounts { get; }

    Smoothing Smoothing { get; }
}

/// <summary>A bigram or trigram HMM, smoothed from counts, in which each word has a few candidate tags.</summary>
internal sealed class CountedModel(
    TagSet tags,
    InputSchema schema,
    TransitionTable steps,
    Lexicon lexicon,
    ContextTable? context
) : HiddenMarkovModel(tags, schema), ICounted
{
    private Transitions? scores;
    private Transitions? legalScores;

    public override ModelKind Kind => steps.Trigrams is null ? ModelKind.Bigram : ModelKind.Trigram;

    public override bool HasStop => true;

    public override Vocabulary Words => lexicon.Words;

    public TransitionTable Steps => steps;

    public Lexicon Lexicon => lexicon;

    /// <summary>Null where a word depends on its own tag alone.</summary>
    public ContextTable? Context => context;

    public Transitions Scores => scores ??= steps.ToScores();

    public Transitions LegalScores => legalScores ??= Tags.Legal(Scores);

    public ReadOnlyMemory<byte> PackedCounts { get; init; }

    public Smoothing Smoothing { get; init; } = Smoothing.Default;

    public static CountedModel Estimate(Counts counts, ModelKind kind, Smoothing smoothing, int threads = 1)
    {
        var events = counts.ToEvents(threads);
        int tags = events.Tags.Count;
        bool trigram = kind == ModelKind.Trigram;
        var steps = InOrder.Aside(threads, () => TransitionSmoothing.Estimate(events.Steps, tags, trigram, smoothing));
        var lexicon = Lexicon.Estimate(events, smoothing, threads);
        var packed = InOrder.Aside(threads, () => Packer.ToBytes(counts));
        bool inContext = trigram && smoothing.IsDefault && tags <= ContextTable.MostTags;
        var context = inContext ? ContextTable.Estimate(events, lexicon) : null;
        return new CountedModel(events.Tags, counts.Schema, steps(), lexicon, context)
        {
            PackedCounts = packed(),
            Smoothing = smoothing,
        };
    }

    public static CountedModel Unpack(Unpacker unpacker, TagSet tags, InputSchema schema) =>
        new(
            tags,
            schema,
            TransitionTable.Unpack(unpacker, tags.Count),
            Lexicon.Unpack(unpacker, tags.Count),
            unpacker.Flag() ? ContextTable.Unpack(unpacker, tags.Count) : null
        )
        {
            Smoothing = Smoothing.Unpack(unpacker),
            PackedCounts = unpacker.Bytes(),
        };

    public override void Pack(Packer packer)
    {
        // The tables take up to about twice the room of the counts that they came from.
        packer.Reserve(Math.Min(3L * PackedCounts.Length, 1 << 30));
        steps.Pack(packer);
        lexicon.Pack(packer);
        packer.Optional(context);
        Smoothing.Pack(packer);
        packer.Array(PackedCounts.Span);
    }

    public override Scorer CreateScorer() => new CountedScorer(this);

    public override ParameterTables Tables() =>
        new() { Transitions = steps.Rows(Tags), Emissions = lexicon.Rows(Tags) };

    public override double[] After(int previous) => steps.After(previous);

    public override double[] After(int before, int previous) => steps.After(before, previous);

    public override IEnumerable<(int Word, double Probability)> Emissions(int tag) =>
        from word in Enumerable.Range(0, Words.Count)
        let listed = lexicon.Listed[word, tag]
        where listed > 0 || (lexicon.ListsEveryTag && !lexicon.Listed.Columns(word).IsEmpty)
        select (word, listed > 0 ? listed : lexicon.Unlisted[tag]);

    public override double ContextRatio(int word, int previous, int tag) =>
        context?.Ratio(context.ClassOf(word, Words[word]), previous, tag) ?? 1;
}
