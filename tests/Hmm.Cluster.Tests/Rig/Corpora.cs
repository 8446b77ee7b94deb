using System.IO.Compression;
using System.Text;
using System.Text.Json;

namespace Hmm.ClusterTests;

/// <summary>Files that are large enough to be cut into splits, made from the samples.</summary>
internal static class Corpora
{
    /// <summary>Makes splits as small as they can be.</summary>
    public static readonly string[] Small = ["--shard-size", "20000"];

    /// <summary>The sentences of samples/dev.conllu, over and over, as documents in six row groups.</summary>
    public static readonly string RowGroups = Path.Join(Repository.Root, "tests/Hmm.Cluster.Tests/Rig/groups.parquet");

    private static readonly List<Sentence> Sentences = [.. Corpus.Open(Work.Train).Sentences()];

    /// <summary>A word and its tag a line, with a vocabulary that keeps growing.</summary>
    public static string Columns(int sentences, int seed = 0) =>
        Text(sentences, seed, sentence => string.Concat(sentence.Tokens.Zip(sentence.Tags, (w, t) => $"{w}\t{t}\n")));

    public static string Documents(int rows) =>
        Text(rows, 0, s => JsonSerializer.Serialize(new { id = s.Tags.Count, text = string.Join(' ', s.Tokens) }));

    public static byte[] Gzip(string text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }

    /// <summary>A folder with a file for every way of splitting, and for none.</summary>
    public static string Mixed(string folder)
    {
        Directory.CreateDirectory(Path.Join(folder, "deep", "er"));
        Write("large.tsv", Columns(16_000));
        Write("crlf.tsv", "\uFEFF" + Columns(9_000, seed: 1).Replace("\n", "\r\n"));
        Write("large.conllu", string.Concat(Enumerable.Repeat(File.ReadAllText(Work.Train), 12)));
        Write("rows.jsonl", Documents(14_000));
        Write("rows.csv", "id,text\n" + Text(4_000, 2, s => $"1,\"{string.Join("\n", s.Tokens).Replace("\"", "")}\""));
        Write("deep/er/small & odd%20.txt", "The dog runs .\n");
        Write("deep/empty.txt", "");
        Write("README.md", "Not a corpus.");
        File.WriteAllBytes(Path.Join(folder, "deep/packed.tsv.gz"), Gzip(Columns(9_000, seed: 3)));
        ZipFile.CreateFromDirectory(Path.Join(folder, "deep/er"), Path.Join(folder, "archive.zip"));
        File.Copy(RowGroups, Path.Join(folder, "groups.parquet"));
        return folder;

        void Write(string name, string text) => File.WriteAllText(Path.Join(folder, name), text);
    }

    /// <summary>Each file under a folder by its relative name, with a hash of its bytes.</summary>
    public static SortedDictionary<string, string> Contents(string folder) =>
        new(
            Directory
                .GetFiles(folder, "*", SearchOption.AllDirectories)
                .ToDictionary(path => Path.GetRelativePath(folder, path), path => Hash(File.ReadAllBytes(path))),
            StringComparer.Ordinal
        );

    public static string Hash(byte[] bytes) => Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(bytes));

    /// <summary>Checks that a job's outputs are those of the local command, and the mark that they are whole.</summary>
    public static void AssertSealed(string expected, SortedDictionary<string, string> found)
    {
        var wanted = Contents(expected);
        wanted["_SUCCESS"] = Hash([]);
        Assert.Equal(wanted.Keys, found.Keys);
        Assert.Empty(wanted.Except(found).Select(file => file.Key));
    }

    private static string Text(int count, int seed, Func<Sentence, string> spell)
    {
        var random = new Random(seed);
        return string.Concat(Enumerable.Range(0, count).Select(_ => spell(Next()) + "\n"));

        Sentence Next()
        {
            var sentence = Sentences[random.Next(Sentences.Count)];
            return sentence with { Tokens = [$"{sentence.Tokens[0]}é{random.Next(900)}", .. sentence.Tokens.Skip(1)] };
        }
    }
}
