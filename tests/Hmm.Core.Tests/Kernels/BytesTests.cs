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
}
