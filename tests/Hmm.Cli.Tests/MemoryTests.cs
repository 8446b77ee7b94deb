using System.Globalization;

namespace Hmm.Cli.Tests;

/// <summary>What fits a heap of 512 MB is done in it, and what does not is refused before it is tried.</summary>
public sealed class MemoryTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Em_on_900_sequences_of_15000_symbols_fits()
    {
        var random = new Random(1);
        var sequences = Enumerable.Range(0, 900).Select(_ => string.Join(' ', random.GetItems<char>("acgt", 15_000)));
        File.WriteAllLines(folder["dna"], sequences);
        InSmallHeap("em", "-m", folder["model"], folder["dna"], "--states", "10", "--iterations", "1").Succeeded();
        string score = Tool.Pipe("a c g t", "score", "-m", folder["model"]).Succeeded();
        Assert.InRange(double.Parse(score, CultureInfo.InvariantCulture), -30, -5);
    }

    [Fact]
    public void A_model_too_large_is_refused()
    {
        string text = folder["text"];
        File.WriteAllLines(text, Enumerable.Range(0, 20_000).Select(i => $"a w{i} w{i} b"));
        var exit = InSmallHeap("em", "-m", folder["model"], text, "--format", "lines", "--states", "4000", "--plain");
        Assert.Contains("needs about", exit.Failed());
        Assert.False(File.Exists(folder["model"]));
    }

    [Fact]
    public void A_lattice_too_large_is_refused_and_a_smaller_one_is_not()
    {
        string sample = Repository.Sample("train.conllu");
        string text = folder.Write("text", string.Join(' ', Enumerable.Repeat("the dog", 450_000)));
        Tool.Run("em", "-m", folder["wide"], sample, "--states", "200", "--plain", "--iterations", "0").Succeeded();
        Tool.Run("train", "-m", folder["narrow"], sample).Succeeded();
        Assert.Contains("needs about", InSmallHeap("tag", "-m", folder["wide"], text, "--format", "lines").Failed());
        string tagged = InSmallHeap("tag", "-m", folder["narrow"], text, "--format", "lines").Succeeded();
        Assert.EndsWith("the/DET dog/NOUN", tagged.TrimEnd());
    }

    [Fact]
    public void A_long_sentences_marginals_take_little_more_than_its_tags()
    {
        string text = folder.Write("text", string.Join(' ', Enumerable.Repeat("zorp blick", 150_000)));
        Tool.Run("train", "-m", folder["model"], Repository.Sample("train.conllu"), "--kind", "bigram").Succeeded();
        InSmallHeap("tag", "-m", folder["model"], text, "--format", "lines", "--marginals", "-o", folder["out"])
            .Succeeded();
        Assert.InRange(new FileInfo(folder["out"]).Length, 40 << 20, long.MaxValue);
    }

    private static Exit InSmallHeap(params string[] args)
    {
        var start = Tool.StartInfo(args);
        start.Environment["DOTNET_GCHeapHardLimit"] = "0x20000000";
        return Tool.Run(start);
    }
}
