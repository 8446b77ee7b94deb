using System.Text;
using Hmm.Data;
using Hmm.Formats;
using Hmm.Formats.Sources;
using static Hmm.Core.Tests.Formats.Files;

namespace Hmm.Core.Tests.Formats;

/// <summary>Each case comes from a seed, which a failure names.</summary>
public class PropertyTests
{
    private static readonly string[] Pieces =
    [
        "a",
        "B",
        "dog",
        "é",
        "語",
        "😀",
        "7",
        "/",
        "_",
        "#",
        "\"",
        "'",
        ",",
        ";",
        "=",
        "-",
        "@",
        "[",
        "]",
        "\\",
        ".",
        "\u00A0",
        "\uFEFF",
        "NA",
        "{",
    ];

    private static readonly string[] Types = ["X", "人名", "a-b"];

    public static TheoryData<string> TaggedFormats => ["conllu", "columns", "slash", "brackets", "csv", "jsonl"];

    public static TheoryData<string> Formats =>
        ["conllu", "columns", "slash", "brackets", "csv", "jsonl", "lines", "text"];

    [Theory]
    [MemberData(nameof(TaggedFormats))]
    public void What_is_written_reads_back_equal_wherever_reads_and_blocks_end(string format)
    {
        for (int seed = 0; seed < 30; seed++)
        {
            // The larger cases take several blocks, which a pipe ends at every sentence.
            var random = new Random(seed);
            var sentences = Sentences(
                random,
                seed % 10 == 0 ? 3000 : 20,
                spaces: format is not ("slash" or "brackets")
            );
            string text = Corpus
                .From(sentences)
                .Convert(format)
                .Replace("\n", random.GetItems(["\n", "\r\n", "\r"], 1)[0]);
            var encoding = random.Next(3) == 0 ? Encoding.Unicode : Encoding.UTF8;
            byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes(text)];
            bytes = random.Next(3) == 0 ? Gzip(bytes) : bytes;
            var options = new CorpusOptions { Format = format };
            Assert.Equal((seed, Show(sentences)), (seed, Of(bytes, options).Show()));
            Assert.Equal((seed, Show(sentences)), (seed, Piped(bytes, seed, options).Show()));
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_mutated_file_gives_a_result_or_our_own_error(string format)
    {
        var tagger = Tagger.Train(Corpus.From(Sentences(new Random(0), 50, spaces: false)));
        int read = 0;
        for (int seed = 0; seed < 400; seed++)
        {
            var random = new Random(seed);
            byte[] bytes = Mutate(
                Encoding.UTF8.GetBytes(Corpus.From(Sentences(random, 4, spaces: false)).Convert(format)),
                random
            );
            var options = new CorpusOptions { Format = seed % 2 == 0 ? format : null, SkipInvalid = seed % 3 == 0 };
            var error = Record.Exception(() =>
            {
                var corpus = Of(seed % 7 == 0 ? Mutate(Gzip(bytes), random) : bytes, options);
                CorpusInspector.Of(corpus.Input);
                tagger.Tagged(corpus);
                corpus.Convert("jsonl");
                read++;
            });
            Assert.True(error is null or HmmException, $"Seed {seed}: {error}");
        }

        Assert.InRange(read, 40, 399);
    }

    [Theory]
    [MemberData(nameof(TaggedFormats))]
    public void After_skipping_every_block_parses_and_has_as_many_tokens_with_tags_as_without(string format)
    {
        for (int seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            string sound = Corpus.From(Sentences(random, 20, spaces: false)).Convert(format);
            byte[] bytes = [.. Encoding.UTF8.GetBytes(sound), .. Mutate(Encoding.UTF8.GetBytes(sound), random)];
            var blocks = Of(
                    bytes,
                    new()
                    {
                        Format = format,
                        Encoding = "utf-8",
                        SkipInvalid = true,
                        NeedsTags = true,
                    }
                )
                .Input.Blocks()
                .ToList();
            Assert.NotEmpty(blocks);
            Assert.All(blocks, block =>
                Assert.Equal(
                    (seed, -1, block.Parse(new Selection(TagUse.Ignored)).TokenCount),
                    (
                        seed,
                        Encodings.FirstFault(block.Text.Span),
                        block.Parse(new Selection(TagUse.Required)).TokenCount
                    )
                )
            );
        }
    }

    private static List<Sentence> Sentences(Random random, int count, bool spaces)
    {
        return [.. Enumerable.Range(0, count).Select(_ => Make(random.Next(1, 8)))];

        Sentence Make(int length)
        {
            string[] tags = new string[length];
            for (int i = 0; i < length; i++)
            {
                tags[i] = random.Next(3) switch
                {
                    0 => "B-" + Types[random.Next(Types.Length)],
                    1 when i > 0 && tags[i - 1] != "O" => "I" + tags[i - 1][1..],
                    _ => "O",
                };
            }

            return new Sentence(
                [
                    .. tags.Select(_ =>
                        string.Join(
                            spaces && random.Next(9) == 0 ? " " : "",
                            random.GetItems(Pieces, random.Next(1, 4))
                        )
                    ),
                ],
                tags
            );
        }
    }

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        List<byte> mutated = [.. bytes];
        for (int edits = random.Next(1, 5); edits > 0 && mutated.Count > 0; edits--)
        {
            int at = random.Next(mutated.Count);
            int length = random.Next(1, Math.Min(12, mutated.Count - at) + 1);
            switch (random.Next(5))
            {
                case 0:
                    mutated[at] = (byte)random.Next(256);
                    break;
                case 1:
                    mutated.RemoveRange(at, length);
                    break;
                case 2:
                    mutated.InsertRange(random.Next(mutated.Count), mutated.GetRange(at, length));
                    break;
                default:
                    mutated.Insert(at, random.GetItems("\t\n\r \",[]{}/#\\"u8, 1)[0]);
                    break;
            }
        }

        return [.. mutated];
    }
}
