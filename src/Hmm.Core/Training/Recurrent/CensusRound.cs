using Hmm.Models.Counted;

namespace Hmm.Training.Recurrent;

/// <summary>Counts the words and the tags, by which the network is laid out.</summary>
internal sealed class CensusRound(TagMap? map, string? column) : Round
{
    public override Statistics Map(Shard shard, CancellationToken cancellation)
    {
        TagSet.RequireFew(map is null ? shard.Tags.Values : new Vocabulary(), column);
        return new Census(Counts.Of(shard, map));
    }

    public override Statistics ReadStatistics(Unpacker unpacker) => new Census(Counts.Unpack(unpacker));

    public override void Pack(Packer packer) => packer.Flag(false);

    internal sealed class Census(Counts counts) : Statistics
    {
        public Counts Counts => counts;

        public override void Add(Statistics later) => counts.Add(((Census)later).Counts);

        public override void Pack(Packer packer) => counts.Pack(packer);
    }
}
