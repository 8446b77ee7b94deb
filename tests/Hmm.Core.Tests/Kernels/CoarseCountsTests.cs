using Hmm.Kernels;
using Hmm.Primitives;

namespace Hmm.Core.Tests.Kernels;

[Trait("Category", "Kernels")]
public class CoarseCountsTests
{
    [Fact]
    public void Rounded_counts_stay_close_and_come_back_from_their_bytes()
    {
        var (random, counts) = (new Random(1), new Matrix(500, 49));
        for (int row = 1; row < counts.Rows; row++)
        {
            foreach (ref double count in counts[row])
            {
                count = Math.Pow(2, 20 - (180 * random.NextDouble()));
            }
        }

        (counts[1, 0], counts[1, 1], counts[1, 2]) = (1.0 / 128, Math.BitDecrement(1.0 / 128), 1.001 / 128);
        var exact = counts.Clone();
        CoarseCounts.Round(counts);
        foreach (var (row, column, count) in exact.Cells())
        {
            Assert.Equal(count, counts[row, column], 2e-38 + (count * (count < 1.0 / 128 ? 1.0 / 16 : 1e-7)));
        }

        var packer = new Packer();
        CoarseCounts.Pack(counts, packer);
        Assert.Equal(counts.All, CoarseCounts.Unpack(new Unpacker(packer.ToArray())).All);
    }
}
