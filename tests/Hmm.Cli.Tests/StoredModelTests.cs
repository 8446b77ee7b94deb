namespace Hmm.Tests;

/// <summary>Users keep their model files, so those that an earlier build wrote must go on working.</summary>
public sealed class StoredModelTests
{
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
}
