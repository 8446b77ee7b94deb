using System.IO.Compression;
using System.Text;
using Hmm.Formats.Sources;
using static Hmm.Core.Tests.Formats.Files;

namespace Hmm.Core.Tests.Formats;

public class ContainerTests
{
    private static readonly Tagger Names = Tagger.Train(Corpus.Open(Input("tagged/with-readme")));

    [Theory]
    [InlineData("types.parquet")]
    [InlineData("types-v2.parquet")]
    public void Parquet_is_read_with_its_types_and_written_back_with_them(string name)
    {
        var corpus = Corpus.Open(Input($"documents/{name}"));
        string rows = Names.Tagged(corpus, "jsonl");
        Assert.Contains(
            """
            "ts":"2020-01-01T01:02:03.000400000Z","dur":0,"cat":"a","dec":-1.25,"bin":"/wA=","m":{"k":1},
            """,
            rows
        );

        Assert.Contains("""{"a":[1,null],"b":{"c":true}},"f":0.5,"d":"1960-02-03","ll":[[1],[2,3]],""", rows);

        // Read again, the extended file has just the fields that JSON was given.
        var extended = Of(Bytes(stream => Names.TagCorpus(corpus, stream)), new() { KeepsFields = true });
        Assert.Equal(
            rows.Replace("🙂", @"\uD83D\uDE42"),
            string.Concat(extended.Input.Blocks().Select(block => Encoding.UTF8.GetString(block.Text.Span)))
        );
    }

    [Fact]
    public void Ranges_of_row_groups_are_read_apart()
    {
        var file = CorpusFile.At(Input("documents/types.parquet")).Single();
        string Read(Range groups) => Names.Tagged(new Corpus([file with { RowGroups = groups }], null), "jsonl");
        Assert.Equal(5, Read(1..2).Count('\n'));
        Assert.Equal(Read(..), Read(..1) + Read(1..));
    }

    [Theory]
    [InlineData(".gz")]
    [InlineData(".zst")]
    [InlineData(".xz")]
    [InlineData(".bz2")]
    public void Each_input_gets_an_output_of_its_name_and_packing(string extension)
    {
        using var folder = new TemporaryFolder();
        string text = string.Concat(Enumerable.Range(0, 4000).Select(i => $"{{\"text\": \"Holt left {i}.\"}}\n"));
        byte[] Packed(string content) =>
            Bytes(stream =>
                Packing.Write(Packing.Named(extension), stream, packed => packed.Write(Encoding.UTF8.GetBytes(content)))
            );
        Directory.CreateDirectory($"{folder.Root}/in/deep");
        File.WriteAllBytes($"{folder.Root}/in/deep/a{extension}", [.. Packed(text), .. Packed(text)]);
        File.WriteAllBytes($"{folder.Root}/in/empty{extension}", Packed(""));

        Names.TagFiles(Corpus.Open($"{folder.Root}/in"), $"{folder.Root}/out");

        Assert.Equal((Names.Tagged(Of(text + text)), ""), (Unpacked("deep/a"), Unpacked("empty")));
        Assert.Contains("damaged or cut short", Of(Packed(text)[..^20]).Refusal());
        Assert.Contains(
            "would be overwritten",
            Assert
                .ThrowsAny<HmmException>(() => Names.TagFiles(Corpus.Open($"{folder.Root}/in"), $"{folder.Root}/in"))
                .Message
        );

        string Unpacked(string name)
        {
            using var opened = new OpenedFile(CorpusFile.At($"{folder.Root}/out/{name}{extension}").Single());
            Assert.Equal(extension, opened.Packing.Extension);
            return new StreamReader(opened.Content).ReadToEnd();
        }
    }

    [Fact]
    public void An_archive_gives_an_archive_whose_paths_do_not_lead_outside()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllBytes($"{folder.Root}/a.zip", Zip("../../up.txt", "/root.txt"));
        Names.TagFiles(Corpus.Open($"{folder.Root}/a.zip"), $"{folder.Root}/out");
        using var zip = ZipFile.OpenRead($"{folder.Root}/out/a.zip");
        Assert.Equal(["root.txt", "up.txt"], zip.Entries.Select(entry => entry.FullName));
    }

    [Fact]
    public void Training_on_several_splits_asks_which_is_meant()
    {
        using var folder = new TemporaryFolder();
        string path = $"{folder.Root}/a.zip";
        File.WriteAllBytes(path, Zip("en-ud-train.txt", "en-ud-dev.txt"));
        Assert.Contains("Name the files", Assert.Throws<HmmException>(() => Tagger.Train(Corpus.Open(path))).Message);
        Assert.Equal("a/X", Corpus.Open($"{path}/en-ud-dev.txt").Show());
        Assert.Contains("over the limit", Corpus.Open(path, new() { MaxBytes = 5 }).Refusal());
    }

    [Theory]
    [InlineData("documents")]
    [InlineData("parquet")]
    [InlineData("json")]
    [InlineData("lists")]
    [InlineData("vertical")]
    [InlineData("opennlp")]
    [InlineData("pipes")]
    public void What_a_writer_wrote_reads_back_the_same(string format)
    {
        string[] words = ["a", "Oslo", "<s>", "&amp;", "'", "\"", "[", ",", "a|b", "é", "🙂", "\\", "#", "=1"];
        var random = new Random(7);
        var corpus = Corpus.From([
            .. Enumerable
                .Range(0, 500)
                .Select(_ => new Sentence(
                    ["a", .. random.GetItems(words, 4)],
                    ["B-X", "I-X", "O", .. random.GetItems<string>(["O", "B-Y"], 2)]
                )),
        ]);
        Assert.Equal(
            corpus.Show(),
            Of(Bytes(stream => Hmm.Formats.Converter.To(format, null, null).Convert(corpus.Input, stream))).Show()
        );
    }

    [Fact]
    public void A_mutated_input_gives_a_result_or_a_clear_error()
    {
        var random = new Random(3);
        foreach (
            string path in Directory.GetFiles(Input("tagged")).Concat(Directory.GetFiles(Input("documents"))).Order()
        )
        {
            byte[] whole = File.ReadAllBytes(path);
            for (int trial = 0; trial < 100; trial++)
            {
                int at = random.Next(whole.Length);
                byte[] put =
                    random.Next(2) == 0 ? [(byte)random.Next(256)] : [random.GetItems("\t\n \"[]{},<>|#0"u8, 1)[0]];
                byte[] bytes =
                [
                    .. whole[..at],
                    .. random.Next(4) == 0 ? [] : put,
                    .. whole[Math.Min(whole.Length, at + (trial % 3 == 0 ? random.Next(80) : 1))..],
                ];
                var corpus = Of(bytes, new() { SkipInvalid = trial % 2 == 0, Say = _ => { } });
                foreach (
                    var error in new[] { Record.Exception(corpus.Show), Record.Exception(() => Names.Tagged(corpus)) }
                )
                {
                    Assert.True(error is null or HmmException, $"{path}, trial {trial}: {error}");
                }
            }
        }
    }

    private static byte[] Zip(params string[] names) =>
        Bytes(stream =>
        {
            using var zip = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
            foreach (string name in names)
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write("a/X\n"u8);
            }
        });
}
