using Hmm.Models.Markov;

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
internal sealed class CountedModel(TagSet tags, InputSchema schema, TransitionTable chain, WordEmissions emissions)
    : HiddenMarkovModel(tags, schema, chain, emissions), ICounted
{
    public const byte Number = 1;

    public override byte Family => Number;
    public new TransitionTable Chain { get; } = chain;
    public Lexicon Lexicon { get; } = emissions.Lexicon;
    public ContextTable? Context { get; } = emissions.Context;
    public override WordVectors? Vectors => Lexicon.Vectors;
    public ReadOnlyMemory<byte> PackedCounts { get; init; }
    public Smoothing Smoothing { get; init; } = Smoothing.Default;

    public static CountedModel Estimate(
        Counts counts,
        ModelKind kind,
        Smoothing smoothing,
        int threads = 1,
        WordVectors? vectors = null
    )
    {
        var events = counts.ToEvents(threads);
        int tags = events.Tags.Count;
        bool trigram = kind == ModelKind.Trigram;
        var transitions = events.Transitions;
        var chain = InOrder.Aside(threads, () => TransitionSmoothing.Estimate(transitions, tags, trigram, smoothing));
        var lexicon = Lexicon.Estimate(events, smoothing, threads, vectors);
        var packed = InOrder.Aside(threads, () => Packer.ToBytes(counts));
        bool inContext = trigram && smoothing.IsDefault && tags <= ContextTable.MaxTags;
        var context = inContext ? ContextTable.Estimate(events, lexicon) : null;
        return new CountedModel(events.Tags, counts.Schema, chain(), new(lexicon, context))
        {
            PackedCounts = packed(),
            Smoothing = smoothing,
        };
    }

    public static CountedModel Unpack(Unpacker unpacker, TagSet tags, InputSchema schema)
    {
        var chain = TransitionTable.Unpack(unpacker, tags.Count);
        var lexicon = Lexicon.Unpack(unpacker, tags.Count);
        var context = unpacker.Flag() ? ContextTable.Unpack(unpacker, tags.Count, lexicon.Vectors) : null;
        return new CountedModel(tags, schema, chain, new(lexicon, context))
        {
            Smoothing = Smoothing.Unpack(unpacker),
            PackedCounts = unpacker.Bytes(),
        };
    }

    public override void Pack(Packer packer)
    {
        // The tables take up to about twice the room of the counts that they came from.
        packer.Reserve(Math.Min(3L * PackedCounts.Length, 1 << 30));
        Chain.Pack(packer);
        Lexicon.Pack(packer);
        packer.Optional(Context);
        Smoothing.Pack(packer);
        packer.Array(PackedCounts.Span);
    }

    /// <remarks>Textbook smoothing is not pruned by word, so that its results are the textbook's.</remarks>
    public override CountedScorer CreateScorer() => new(Lexicon, Context, prunesWords: Smoothing.IsDefault);

    public override Model? Baseline() => PackedCounts.IsEmpty ? null : BaselineModel.From(PackedCounts);

    public override HiddenMarkovModel With(MarkovChain chain, Emissions emissions) =>
        new CountedModel(Tags, Schema, (TransitionTable)chain, (WordEmissions)emissions);
}
