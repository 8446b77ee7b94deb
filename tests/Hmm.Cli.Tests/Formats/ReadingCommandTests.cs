using System.Diagnostics;
using System.Text.Json;

namespace Hmm.Tests.Formats;

public sealed class ReadingCommandTests : IDisposable
{
    private const string Hmm =
        """{"start": {"A": 1}, "transitions": {"A": {"A": 1}}, "emissions": {"A": {"x": 0.5, "y": 0.25, ".": 0.25}}}""";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Inspect_shows_the_share_stay_and_symbols_of_each_state()
    {
        const string Coins = """
            {"start": {"fair": 0.8, "bent": 0.2},
             "transitions": {"fair": {"fair": 0.95, "bent": 0.05}, "bent": {"fair": 0.2, "bent": 0.8}},
             "emissions": {"fair": {"H": 0.5, "T": 0.5}, "bent": {"T": 1}}}
            """;
        string shown = Tool.Run("inspect", folder.Write("coins.json", Coins)).Succeeded();

        Assert.Matches(@"state +share +expected stay +H +T\n", shown);
        Assert.Matches(@"fair +80\.00% +20\.0 +50\.00% +50\.00%\n", shown);
        Assert.Matches(@"bent +20\.00% +5\.0 +0\.00% +100\.00%", shown);
    }

    [Theory]
    [InlineData("x y\n", "x/A y/A")]
    [InlineData("x y.\n", "x/A y/A ./A")]
    [InlineData("x\tA\n\n", "x\tA")]
    [InlineData("word,tag\nx,A\n,\n", "x,A")]
    public async Task Each_sentence_is_answered_before_the_next_is_sent(string sentence, string answer)
    {
        var start = Tool.StartInfo("tag", "-m", folder.Write("m.json", Hmm));
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start);
        try
        {
            for (int i = 0; i < 3; i++)
            {
                await process.StandardInput.WriteAsync(sentence);
                while (await process.StandardOutput.ReadLineAsync().WaitAsync(Patience) is var line && line != answer)
                {
                    Assert.NotNull(line);
                }
            }

            // Nobody reads the next answer, and the input stays open.
            process.StandardOutput.Close();
            await process.StandardInput.WriteAsync(sentence);
            if (OperatingSystem.IsWindows())
            {
                process.StandardInput.Close();
            }

            await process.WaitForExitAsync().WaitAsync(Patience);
            Assert.Equal(0, process.ExitCode);
            Assert.Matches(@"^standard input: reading [^\n]*\n$", await process.StandardError.ReadToEndAsync());
        }
        finally
        {
            process.Kill();
        }
    }

    [Fact]
    public void A_broken_row_stops_training_unless_it_is_to_be_skipped()
    {
        string corpus = folder.Write("train.txt", "a\tX\nb\tY\n\nc\n\nd\tX\n");
        Assert.Contains($"{corpus}:4: expected 2 columns", Tool.Run("train", "-m", folder["m"], corpus).Failed());
        Assert.False(File.Exists(folder["m"]));

        var skipping = Tool.Run("train", "-m", folder["m"], corpus, "--skip-invalid");
        skipping.Succeeded();
        Assert.Contains($"skipped {corpus}:4: ", skipping.Error);
        Assert.Contains("Left out 1 invalid sentence.", skipping.Error);
    }

    [Fact]
    public void A_format_without_tags_is_not_applied_to_the_held_out_file()
    {
        var (text, dev) = (folder.Write("text", "x y\ny x\n"), folder.Write("dev", "x\tA\ny\tB\n"));
        var run = Tool.Run("em", "-m", folder["m"], text, "--states", "2", "--format", "lines", "--dev", dev);
        run.Succeeded();
        Assert.Contains($"{dev}: reading columns", run.Error);
    }

    [Fact]
    public void A_joint_score_reads_tags_that_might_be_words() =>
        Assert.Equal(
            "0\n",
            Tool.Pipe(
                    "x/a\n",
                    "score",
                    "--joint",
                    "-m",
                    folder.Write(
                        "m.json",
                        """{"start": {"a": 1}, "transitions": {"a": {"a": 1}}, "emissions": {"a": {"x": 1}}}"""
                    )
                )
                .Succeeded()
        );

    [Fact]
    public void A_model_is_not_written_over_a_corpus()
    {
        var (kept, other) = (folder.Write("kept", "x/A\n"), folder.Write("other", "y/B\n"));
        Assert.Contains("would overwrite", Tool.Run("train", "-m", kept, kept).Failed(2));
        Assert.Contains("would overwrite", Tool.Run("train", "-m", kept, folder.Root).Failed(2));
        Assert.Contains("would overwrite", Tool.Run("train", "-m", kept, other).Failed(2));
        if (!OperatingSystem.IsWindows())
        {
            File.CreateSymbolicLink(folder["link"], "kept");
            Assert.Contains("would overwrite", Tool.Run("train", "-m", folder["link"], other).Failed(2));
        }

        Assert.Equal("x/A\n", File.ReadAllText(kept));
    }

    [Fact]
    public void A_model_is_replaced_by_a_model_and_not_by_text()
    {
        var (model, corpus) = (folder["model"], folder.Write("corpus", "x/A\n"));
        File.Copy(StoredModelTests.Stored("trigram.hmm"), model);
        Tool.Run("train", "-m", model, corpus, "--kind", "bigram").Succeeded();

        string[][] calls =
        [
            ["tag", "-m", model, corpus],
            ["explain", "-m", model, "x"],
            ["export", "-m", model],
            ["convert", corpus, "--to", "jsonl"],
        ];
        Assert.All(calls, call => Assert.Contains("would overwrite", Tool.Run([.. call, "-o", model]).Failed(2)));
        Assert.Equal(["A"], Tagger.Load(model).Tags);
    }

    [Theory]
    [InlineData("NOUN", true)]
    [InlineData("A", false)]
    [InlineData("_", false)]
    public void Writing_over_another_kind_of_tags_is_said(string upos, bool said)
    {
        var run = Tool.Pipe($"1\tx\t_\t{upos}\t_\t_\t_\t_\t_\t_\n", "tag", "-m", folder.Write("m.json", Hmm));
        run.Succeeded();
        Assert.Equal(said, run.Error.Contains("--column"));
    }

    [Fact]
    public void Inspect_tells_a_corpus_in_JSON_from_a_model_in_JSON()
    {
        string corpus = folder.Write("c.json", """{"start": {}, "tokens": ["a", "b"], "tags": ["X", "X"]}""");
        var summary = JsonElement.Parse(Tool.Run("inspect", corpus, "--json").Succeeded());
        Assert.Equal(
            ["jsonl", "1", "2", "1"],
            new[] { "format", "sentences", "tokens", "tags" }.Select(name => summary.GetProperty(name).ToString())
        );
        Assert.True(
            JsonElement
                .Parse(Tool.Run("inspect", folder.Write("m.json", Hmm), "--json").Succeeded())
                .TryGetProperty("kind", out _)
        );
    }

    [Fact]
    public void Convert_maps_tags_and_then_changes_their_scheme() =>
        Assert.Equal(
            "Jo\tB-P\nLi\tE-P\nran\tO\n\n",
            Tool.Pipe(
                    "[PER Jo Li] ran\n",
                    "convert",
                    "--to",
                    "columns",
                    "--scheme",
                    "bioes",
                    "--map",
                    folder.Write("map", "B-PER\tB-P\nI-PER\tI-P\nO\tO\n")
                )
                .Succeeded()
        );

    [Fact]
    public void A_conversion_that_fails_leaves_the_output_file_as_it_was()
    {
        string output = folder.Write("out", "before");
        Assert.Contains(
            "cannot hold \"New York\"",
            Tool.Pipe("New York\tN\n", "convert", "--to", "slash", "-o", output).Failed()
        );
        Assert.Equal("before", File.ReadAllText(output));
    }
}
