namespace Hmm.Cli.Tests;

public sealed class VectorCommandTests : IDisposable
{
    private const string Glove = "cat 1 0.1\ndog 1 0.2\nruns 0 1\n";

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Inspect_lists_a_words_neighbours_and_says_what_it_goes_by()
    {
        var exit = Tool.Run("inspect", folder.Write("glove.txt", Glove), "--word", "CAT");
        Assert.Matches(@"dog +0\.99\d\nruns +0\.10\d", exit.Succeeded());
        Assert.Matches("no vector of its own, and goes by .cat.", exit.Error);
    }

    [Fact]
    public void A_tagger_needs_its_vectors_file_no_more()
    {
        string corpus = folder.Write("train.txt", "cat\tN\n\nruns\tV\n");
        Tool.Run("train", "-m", folder["model"], corpus, "--vectors", folder.Write("glove.txt", Glove)).Succeeded();
        File.Delete(folder["glove.txt"]);
        Assert.Equal("dog/N\n", Tool.Pipe("dog\n", "tag", "-m", folder["model"], "--format", "lines").Succeeded());
    }

    [Fact]
    public void A_model_with_no_vectors_has_no_neighbours() =>
        Assert.Contains(
            "no word vectors",
            Tool.Run("inspect", Hmm.Tests.StoredModelTests.Stored("trigram.hmm"), "--word", "the").Failed()
        );
}
