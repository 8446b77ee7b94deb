using Hmm.Kernels;
using Hmm.Primitives;

namespace Hmm.Core.Tests.Kernels;

[Trait("Category", "Kernels")]
public class NonZerosTests
{
    [Theory]
    [InlineData(0, 0.5)]
    [InlineData(63, 1)]
    [InlineData(4096, 1)]
    [InlineData(10_001, 0.1)]
    public void Adding_packed_floats_gives_the_bits_of_adding_them_all(int length, double share)
    {
        var random = new Random(length);
        float[] Draw() => [.. new float[length].Select(_ => random.NextDouble() < share ? random.NextSingle() - 0.5f : 0)];
        var (sums, values, packer) = (Draw(), Draw(), new Packer());
        float[] expected = [.. sums.Zip(values, (a, b) => a + b)];

        NonZeros.Pack(values, packer);
        var unpacker = new Unpacker(packer.ToArray());
        NonZeros.AddTo(sums, unpacker);

        Assert.Equal(expected, sums);
        Assert.Equal(0, unpacker.Remaining);
        Assert.InRange(packer.Written.Length, 0, 512 + (length / 8) + (4 * values.Count(value => value != 0)));
    }
}
