using System.IO.Compression;
using System.Text;
using Hmm.Core.Tests.Formats;
using Hmm.Formats.Sources;
using Hmm.Formats.Vectors;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Vectors;

public class VectorFileTests
{
    private const string Rows = "the 1 0 -2\n1984 0.5 1e-1 3\ncafé 0 0 1\n";

    [Theory]
    [InlineData(Rows)]
    [InlineData("3 3\n" + Rows)]
    [InlineData("3 3\r\nthe 1 0 -2 \r\n1984 0.5 0.1 3 \r\ncafe\u0301 0 0 1 \r\n")]
    [InlineData("\uFEFFthe\t1\t0\t-2\n\n1984\t.5\t0.1\t3\nthe\t9\t9\t9\ncafé\t0\t0\t1")]
    public void Each_dialect_gives_the_same_vectors_packed_or_not(string text)
    {
        byte[] plain = Encoding.UTF8.GetBytes(text);
        Assert.All([plain, Files.Gzip(plain), Zip(plain)], bytes =>
        {
            var file = Read(bytes);
            Assert.Equal(["the", "1984", "café"], file.Words.Texts());
            Assert.Equal([1, 0, -2, 0.5f, 0.1f, 3, 0, 0, 1], file.Values[..9]);
            Assert.Equal(file.Words.Texts(), Tagger.Load(new MemoryStream(bytes)).Model.Words.Texts());
        });
    }

    [Fact]
    public void A_word_may_have_spaces() =>
        Assert.Equal(["a", ". . ."], Read("a 1 2\n. . . 3 4\n"u8.ToArray()).Words.Texts());

    [Theory]
    [InlineData(Rows + "short 1 2\n", "f:4: expected 3 numbers, as the first row has, and found 2")]
    [InlineData(Rows + "two 1 2 3rows 4 5 6\n", "f:4: expected 3 numbers, as the first row has, and found 6")]
    [InlineData("3 2\n" + Rows, "f:2: expected 2 numbers, as the header says, and found 3")]
    [InlineData("4 3\n" + Rows, "f:1: the header promises 4 rows, and the file ends after 3")]
    [InlineData(Rows + "odd 1 NaN 2\n", "is not a finite number")]
    [InlineData(Rows + "odd 1 0,5 2\n", "with a decimal point")]
    [InlineData("Some words of prose\n", "f:1: expected a word and from 1 to")]
    [InlineData("1 2\nthe \0\0\0\0\0\0\0\0\n", "not text")]
    [InlineData("", "there are no vectors")]
    public void A_bad_file_is_refused_with_its_line_and_cause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<HmmException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void Exported_vectors_come_back_with_the_same_neighbours()
    {
        var (own, word) = (Language.Ours.Vectors, Language.Ours.Words[0]);
        byte[] text = Files.Bytes(own.Export);
        Assert.StartsWith("804 12\n", Encoding.UTF8.GetString(text));
        var cosines = Tagger.Load(new MemoryStream(text)).Neighbours(word, 1000).ToDictionary();
        Assert.All(own.Neighbours(word, 1000), near => AssertClose(near.Value, cosines[near.Key], 0.02));
    }

    [Fact]
    public void Wide_vectors_are_cut_down_and_keep_their_cosines()
    {
        var random = new Random(1);
        int[][] rows = [.. Enumerable.Range(0, 30).Select(_ => random.GetItems([-1, 1], 300))];
        string text = string.Concat(rows.Select((row, i) => $"w{i} {string.Join(' ', row.Select(x => x + 1))}\n"));
        var vectors = FromJson(text);
        Assert.Equal(128, vectors.Model.Vectors.Dimensions);
        Assert.All(vectors.Neighbours("w0", 29), near =>
        {
            int[] other = rows[int.Parse(near.Key[1..], null)];
            double shared = rows[0].Zip(other).Count(pair => pair == (1, 1));
            AssertClose(shared / Math.Sqrt(rows[0].Count(1) * other.Count(1)), near.Value, 0.02);
        });
    }

    private static VectorFile Read(byte[] bytes) => VectorFile.Read(new CorpusFile("f", () => new MemoryStream(bytes)));

    private static byte[] Zip(byte[] bytes) =>
        Files.Bytes(output =>
        {
            using var zip = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
            using var entry = zip.CreateEntry("glove.txt").Open();
            entry.Write(bytes);
        });
}
