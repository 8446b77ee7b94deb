namespace Hmm.Training.Teaching;

/// <summary>The teacher's labels for some shards of the text, each under the number of its first token.</summary>
internal sealed class Labels : Statistics
{
    private readonly SortedList<long, ushort[]> shards = [];

    public long Tokens => shards.Values.Sum(labels => (long)labels.Length - labels.AsSpan().Count(Teacher.NoLabel));

    public ushort[] this[Shard shard] => shard.Tokens == 0 ? [] : shards[shard.FirstToken];

    public static Labels Of(Shard shard, ushort[] labels)
    {
        var one = new Labels();
        if (shard.Tokens > 0)
        {
            one.shards[shard.FirstToken] = labels;
        }

        return one;
    }

    public static Labels Unpack(Unpacker unpacker)
    {
        var labels = new Labels();
        Array.ForEach(unpacker.Array<long>(), first => labels.shards[first] = unpacker.Array<ushort>());
        return labels;
    }

    public override void Pack(Packer packer)
    {
        packer.Array<long>([.. shards.Keys]);
        shards.Values.ToList().ForEach(labels => packer.Array<ushort>(labels));
    }

    public override void Add(Statistics later) =>
        ((Labels)later).shards.ToList().ForEach(shard => shards.Add(shard.Key, shard.Value));
}
