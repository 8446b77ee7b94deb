using System.Text;
using System.Text.Json;

namespace Hmm.Tests;

/// <summary>Users keep their model files, so those that an earlier build wrote must go on working.</summary>
public sealed class StoredModelTests
{
    /// <summary>The models of the numbered sets.</summary>
    public static TheoryData<string> Later =>
        [
            .. from set in Directory.GetDirectories(Stored(""))
            from file in Directory.GetFiles(set, "*.hmm", SearchOption.AllDirectories)
            select Path.GetRelativePath(Stored(""), file),
        ];

    public static string Stored(string name) => Path.Join(Repository.Root, "tests", "Stored", name);

    [Theory]
    [InlineData("baseline")]
    [InlineData("bigram")]
    [InlineData("trigram")]
    [InlineData("memm")]
    [InlineData("crf")]
    [InlineData("em")]
    public void A_stored_model_still_opens_and_tags_the_same(string kind) =>
        Assert.Equal(
            File.ReadAllText(Stored($"{kind}.txt")),
            Tool.Run("tag", "-m", Stored($"{kind}.hmm"), Stored("sentences.txt"), "--format", "lines").Succeeded()
        );

    [Theory]
    [MemberData(nameof(Later))]
    public void A_stored_model_still_gives_the_same_tags_and_confidence(string name)
    {
        var model = Tagger.Load(Stored(name));
        var input = Corpus.Open(Directory.GetFiles(Path.GetDirectoryName(Stored(name)), "input.*"));
        using var output = new MemoryStream();
        model.TagCorpus(input, output, new() { Confidence = true });

        var expected = Tokens(File.ReadAllText(Path.ChangeExtension(Stored(name), "jsonl")));
        var found = Tokens(Encoding.UTF8.GetString(output.ToArray()));
        Assert.NotEmpty(expected);
        Assert.Equal(expected, found, (one, other) => one.Tag == other.Tag && Math.Abs(one.Sure - other.Sure) < 1e-3);
        Assert.Equal(name.Contains("vectors"), model.Model.Vectors is not null);
        Assert.Equal(name.Contains("taught"), model.ModelLabelled.Count > 0);
    }

    private static List<(string Tag, double Sure)> Tokens(string lines) =>
        [
            .. from line in lines.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            let row = JsonElement.Parse(line)
            from token in row.GetProperty("tags").EnumerateArray().Zip(row.GetProperty("confidence").EnumerateArray())
            select (token.First.ToString(), token.Second.GetDouble()),
        ];
}
