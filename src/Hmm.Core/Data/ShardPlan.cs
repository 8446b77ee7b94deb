namespace Hmm.Data;

/// <summary>
/// Tokens of a corpus by their numbers, from <paramref name="From"/> up to but not <paramref name="To"/>.
/// </summary>
internal readonly record struct TokenRange(long From, long To)
{
    public static TokenRange All => new(0, long.MaxValue);

    public bool Contains(long token) => token >= From && token < To;

    /// <summary>The part of it that a corpus of so many tokens has.</summary>
    public TokenRange Clip(long tokens) => this with { To = Math.Min(To, tokens) };
}

/// <summary>
/// How a corpus is cut: shard k holds the sentences whose first token is numbered from k·Size to (k+1)·Size.
/// </summary>
/// <remarks>
/// The cut depends on the tokens alone, not on the bytes that spell them, the blocks that hold them or the number of
/// threads and workers. So every run adds the same numbers in the same order.
/// </remarks>
internal readonly record struct ShardPlan(long Tokens, int Size)
{
    private const int MaxShards = 1_000_000;

    public int Count => (int)Math.Max(1, (Tokens + Size - 1) / Size);

    public TokenRange this[int shard] =>
        new((long)shard * Size, shard == Count - 1 ? long.MaxValue : (shard + 1L) * Size);

    /// <summary>Plans shards of the size asked for, or else of one that grows with the corpus.</summary>
    /// <remarks>
    /// A shard's statistics grow with its vocabulary, so large shards spend less of their time on them.
    /// </remarks>
    public static ShardPlan For(long tokens, int? size)
    {
        long aim = Math.Clamp(tokens / 8, 60_000, 2_500_000);
        long count = Math.Max(1, (tokens + aim - 1) / aim);
        var plan = new ShardPlan(tokens, size ?? (int)Math.Max(1, (tokens + count - 1) / count));
        OptionException.ThrowIf(plan.Size < 1, "`shardSize` must be at least 1.");
        OptionException.ThrowIf(tokens / plan.Size > MaxShards, "That makes over a million shards. Raise `shardSize`.");
        return plan;
    }
}
