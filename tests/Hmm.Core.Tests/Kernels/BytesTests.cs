using Hmm.Kernels;
using Hmm.Primitives;

namespace Hmm.Core.Tests.Kernels;

[Trait("Category", "Kernels")]
public class BytesTests
{
    [Fact]
    public void Only_letters_digits_commas_and_stops_are_plain()
    {
        for (int unit = 0; unit < 256; unit++)
        {
            byte[] text = [.. "(ab"u8, (byte)unit, .. ")               "u8];
            bool isPlain = char.IsAsciiLetterOrDigit((char)unit) || unit is ',' or '.';
            Assert.Equal(isPlain, Bytes.ArePlain(text, new Slice(1, 3)));
        }

        Assert.False(Bytes.ArePlain("aaaaaaaaaaaaaaaa(aaa"u8, new Slice(0, 17)));
    }

    [Fact]
    public void Words_alone_are_read_as_they_are_with_a_blank_after_each()
    {
        string[] kinds = ["a", "word", "#", "naïve", "``", "", "", "-DOCSTART-", "# id = 3", "spaced ", new('x', 150)];
        var random = new Random(1);
        string[] lines = [.. Enumerable.Range(0, 3000).Select(_ => kinds[random.Next(random.Next(4) > 0 ? 6 : 11)])];

        Assert.Equal(Read(" \n"), Read("\n"));

        string[] Read(string ending)
        {
            byte[] text = System.Text.Encoding.UTF8.GetBytes(string.Join(ending, lines));
            var corpus = new Corpus([new("words", () => new MemoryStream(text))], new() { Format = "columns" });
            return [.. corpus.Sentences().Select(sentence => string.Join('|', sentence.Tokens))];
        }
    }
}
