namespace Hmm.Training.Teaching;

/// <summary>All that a student learns from, but for the words of the text, which are in the shards.</summary>
/// <param name="Gold">The gold corpus, as a <see cref="ShardBuilder"/> packs it.</param>
/// <param name="Tags">Its tags.</param>
/// <param name="Weight">How many times each of its sentences counts.</param>
/// <param name="Labels">The teacher's, once it has given them; none for text that came with its own.</param>
internal sealed record Course(
    ReadOnlyMemory<byte> Gold,
    TagSet Tags,
    long GoldTokens,
    long TextTokens,
    int Weight,
    Labels? Labels = null
) : IPackable
{
    public InputSchema Schema => InputSchema.Unpack(new Unpacker(Gold));

    public static Course Unpack(Unpacker unpacker) =>
        new(
            unpacker.Bytes(),
            TagSet.Unpack(unpacker),
            unpacker.Value<long>(),
            unpacker.Value<long>(),
            unpacker.Value<int>(),
            unpacker.Optional(Labels.Unpack)
        );

    public void Pack(Packer packer)
    {
        packer.Array(Gold.Span);
        Tags.Pack(packer);
        packer.Value(GoldTokens);
        packer.Value(TextTokens);
        packer.Value(Weight);
        packer.Optional(Labels);
    }

    /// <summary>The gold sentences that go with a shard: those that lie in the corpus as it lies in the text.</summary>
    public Shard GoldBeside(Shard text)
    {
        var builder = new ShardBuilder(new TokenRange(GoldAt(text.FirstToken), GoldAt(text.FirstToken + text.Tokens)));
        builder.Add(0, new Unpacker(Gold));
        return builder.Build();
    }

    /// <summary>The token of the gold corpus that is as far through it as one of the text is.</summary>
    public long GoldAt(long token) => (long)((Int128)token * GoldTokens / TextTokens);
}
