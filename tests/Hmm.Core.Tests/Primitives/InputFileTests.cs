using Hmm.Primitives;

namespace Hmm.Core.Tests.Primitives;

public sealed class InputFileTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    [Theory]
    [InlineData(0)]
    [InlineData((1 << 20) - 1)]
    [InlineData(1 << 20)]
    [InlineData(2 << 20)]
    [InlineData((4 << 20) + 1)]
    public void A_file_is_read_whole_whatever_pages_it_takes(int length)
    {
        byte[] bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        File.WriteAllBytes(folder["file"], bytes);

        Assert.True(InputFile.ReadAll(folder["file"]).Span.SequenceEqual(bytes));
    }

    [Fact]
    public void A_link_is_as_long_as_its_file_and_has_no_length_without_one()
    {
        File.CreateSymbolicLink(folder["link"], folder.Write("file", new string('x', 5000)));
        File.CreateSymbolicLink(folder["loose"], folder["absent"]);

        Assert.Equal(5000, InputFile.Length(folder["link"]));
        Assert.Null(InputFile.Length(folder["loose"]));
    }

    [Fact]
    public void A_link_to_nothing_is_no_file()
    {
        File.CreateSymbolicLink(folder["loose"], folder["absent"]);

        Assert.Contains("no such file", Assert.Throws<HmmException>(() => InputFile.Open(folder["loose"])).Message);
    }

    public void Dispose() => folder.Dispose();
}
