using Hmm.Models.Counted;

namespace Hmm.Training.Linear;

/// <summary>
/// The corpus counted in parts, so that each part's features can come from a stacked tagger that has not seen it.
/// </summary>
/// <remarks>
/// A stacked tagger is never wrong on its own training data, so a model trained on that would trust it blindly.
/// </remarks>
/// <param name="tokens">The size of the corpus.</param>
/// <param name="parts">The counts of each part.</param>
internal sealed class FoldCounts(long tokens, Counts[] parts) : Statistics
{
    public const int Count = 5;

    /// <summary>A part is a few long runs of the text, since the words of a document come again within it.</summary>
    private const int RunsEach = 4;

    public long Tokens => tokens;

    public Counts[] Parts => parts;

    public static FoldCounts Unpack(Unpacker unpacker) =>
        new(unpacker.Value<long>(), [.. Enumerable.Range(0, Count).Select(_ => Counts.Unpack(unpacker))]);

    public static FoldCounts Of(Shard shard, long tokens, TagMap? map) =>
        new(
            tokens,
            [.. Enumerable.Range(0, Count).Select(fold => Counts.Of(shard, map, s => FoldOf(shard, s, tokens) == fold))]
        );

    public int FoldOf(Shard shard, int sentence) => FoldOf(shard, sentence, tokens);

    public override void Pack(Packer packer)
    {
        packer.Value(tokens);
        Array.ForEach(parts, part => part.Pack(packer));
    }

    public override void Add(Statistics later)
    {
        foreach (var (part, other) in parts.Zip(((FoldCounts)later).Parts))
        {
            part.Add(other);
        }
    }

    private static int FoldOf(Shard shard, int sentence, long tokens) =>
        (int)((shard.FirstToken + shard.Sentence(sentence).Start) * Count * RunsEach / tokens % Count);
}
