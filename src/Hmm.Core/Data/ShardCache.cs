namespace Hmm.Data;

/// <summary>Keeps shards between rounds, within a share of the memory.</summary>
/// <remarks>
/// Every round reads every shard, so evicting one for another would only make all of them miss. A full cache takes
/// no more.
/// </remarks>
internal sealed class ShardCache<TKey>
    where TKey : notnull
{
    /// <summary>The most to spend on shards that are quick to read again.</summary>
    private const long UsualBudget = 384L << 20;

    private readonly long budget = Buffers.Memory / 5;
    private readonly Dictionary<TKey, (Shard Shard, long Bytes)> shards = [];
    private readonly Lock gate = new();
    private long spent;

    public Shard? Find(TKey key)
    {
        lock (gate)
        {
            return shards.GetValueOrDefault(key).Shard;
        }
    }

    public List<TKey> Keys()
    {
        lock (gate)
        {
            return [.. shards.Keys];
        }
    }

    /// <summary>Keeps a shard if it fits, at its present size, which grows with what trainers derive from it.</summary>
    /// <param name="key">The shard's name.</param>
    /// <param name="shard">The shard, or null to forget it.</param>
    /// <param name="isCostly">Whether what was derived from it takes longer than a round does.</param>
    public void Keep(TKey key, Shard? shard, bool isCostly = false)
    {
        lock (gate)
        {
            spent -= shards.Remove(key, out var old) ? old.Bytes : 0;
            if (shard is not null && spent + shard.Bytes <= (isCostly ? budget : Math.Min(budget, UsualBudget)))
            {
                shards[key] = (shard, shard.Bytes);
                spent += shards[key].Bytes;
            }
        }
    }
}
