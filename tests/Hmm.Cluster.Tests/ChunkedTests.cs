using Hmm.Persistence.Jobs;
using Hmm.Primitives;

namespace Hmm.ClusterTests;

public sealed class ChunkedTests
{
    private static readonly Dictionary<string, byte[]> Nothing = [];

    [Theory]
    [InlineData]
    [InlineData(0)]
    [InlineData(1, 3_000_000)]
    [InlineData(1 << 20, 5, 1 << 20, 70_000, 0, 9)]
    public void The_pieces_make_up_the_whole(params int[] lengths)
    {
        var value = new Arrays([.. lengths.Select(Noise)]);

        byte[] joined = [.. new Chunked(value, Nothing).Pieces.SelectMany(piece => piece.Bytes)];

        Assert.True(joined.SequenceEqual(Packer.ToBytes(value)));
    }

    [Fact]
    public void An_array_that_has_only_moved_is_neither_copied_nor_stored_again()
    {
        byte[] history = Noise(8_000_000, seed: 1);
        var known = new Chunked(new Arrays([Noise(1_000_003, seed: 2), history]), Nothing).Pieces.ToDictionary();

        var after = new Chunked(new Arrays([Noise(77, seed: 3), history]), known);

        Assert.Equal(
            77 + (2 * sizeof(int)),
            after.Pieces.Where(piece => piece.Bytes != known.GetValueOrDefault(piece.Hash)).Sum(p => p.Bytes.Length)
        );
    }

    private static byte[] Noise(int length, int seed)
    {
        byte[] bytes = new byte[length];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    private sealed record Arrays(byte[][] All) : IPackable
    {
        public void Pack(Packer packer) => Array.ForEach(All, array => packer.Array<byte>(array));
    }
}
