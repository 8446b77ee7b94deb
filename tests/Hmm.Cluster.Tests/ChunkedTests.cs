using Hmm.Persistence.Jobs;

namespace Hmm.ClusterTests;

public sealed class ChunkedTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3_000_000)]
    public void The_pieces_make_up_the_whole(int length) =>
        Assert.All([Noise(length, seed: 1), new byte[length]], bytes =>
            Assert.True(new Chunked(bytes).Pieces.SelectMany(piece => piece.Bytes.ToArray()).SequenceEqual(bytes))
        );

    [Fact]
    public void An_array_that_has_only_moved_is_hardly_stored_again()
    {
        byte[] history = Noise(8_000_000, seed: 1);
        var before = Chunked.Hashes(new Chunked(Noise(1_000_003, seed: 2).Concat(history).ToArray()).Recipe);

        var after = new Chunked(Noise(77, seed: 3).Concat(history).ToArray());

        Assert.InRange(
            after.Pieces.Where(piece => !before.Contains(piece.Hash)).Sum(piece => piece.Bytes.Length),
            77,
            history.Length / 10
        );
    }

    private static byte[] Noise(int length, int seed)
    {
        byte[] bytes = new byte[length];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }
}
