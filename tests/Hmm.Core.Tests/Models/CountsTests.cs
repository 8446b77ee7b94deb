using Hmm.Data;
using Hmm.Models.Counted;
using Hmm.Primitives;
using Hmm.Training;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Models;

public class CountsTests
{
    [Fact]
    public void Taking_a_part_away_leaves_the_counts_of_the_rest()
    {
        using var spool = BlockSpool.Encode(Samples.Input, new Selection(TagUse.Required), 1, default);
        var shard = spool.Join(TokenRange.All);
        var rest = Counts.Of(shard, null).Combine(Counts.Of(shard, null, s => s % 3 == 0), (all, part) => all - part);
        Assert.Equal(Packer.ToBytes(Counts.Of(shard, null, s => s % 3 != 0)), Packer.ToBytes(rest));
    }
}
