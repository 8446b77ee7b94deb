using System.Globalization;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace Hmm.Tests;

/// <summary>What scripts rely on: exit codes, what goes to which stream, and the shape of each result.</summary>
public sealed class ContractTests : IDisposable
{
    private const string TwoStates = """
        { "start": { "A": 0.6, "B": 0.4 },
          "transitions": { "A": { "A": 0.7, "B": 0.3 }, "B": { "A": 0.4, "B": 0.6 } },
          "emissions": { "A": { "x": 0.9, "y": 0.1 }, "B": { "x": 0.2, "y": 0.8 } } }
        """;

    private readonly TemporaryFolder folder = new();

    private string Model => folder.Write("model.json", TwoStates);

    [Theory]
    [InlineData("dance", "--help")]
    [InlineData("tag", "--model")]
    [InlineData("tag -m pos.hmm --loudly", "--loudly")]
    [InlineData("sample -m pos.hmm -n many", "takes a whole number up to two billion, not \"many\"")]
    [InlineData("jobs show last", "ID takes a whole number, not \"last\". `hmm jobs show --help`")]
    [InlineData("--server x models list", "Put --server after the command. `hmm models list --help`")]
    [InlineData("explain -m pos.hmm x -o trellis.png", "SVG")]
    [InlineData("jobs list", "--server")]
    public void A_wrong_call_exits_with_2_and_prints_no_result(string call, string advice)
    {
        var exit = Tool.Run(call.Split(' '));

        Assert.Contains(advice, exit.Failed(2));
        Assert.Empty(exit.Output);
    }

    [Theory]
    [InlineData("serve --tagkey SECRET")]
    [InlineData("worker --databse=postgres://me:SECRET@127.0.0.1/hmm")]
    [InlineData("tag -m pos --apikey=SECRET")]
    public void A_mistyped_option_is_named_without_its_value(string call)
    {
        string error = Tool.Run(call.Split(' ')).Failed(2);

        Assert.Contains("no option --", error);
        Assert.DoesNotContain("SECRET", error);
    }

    [Fact]
    public void Running_text_is_explained_in_the_tokens_that_it_is_tagged_in() =>
        Assert.Matches(
            @"\A +She +will +back +the +plan +\.\s",
            Tool.Run("explain", "-m", StoredModelTests.Stored("trigram.hmm"), "She will back the plan.").Succeeded()
        );

    [Fact]
    public void A_model_that_is_missing_or_cut_short_exits_with_1_and_is_named()
    {
        File.WriteAllBytes(folder["cut.hmm"], File.ReadAllBytes(StoredModelTests.Stored("trigram.hmm"))[..200]);

        Assert.All(["cut.hmm", "absent.hmm"], name =>
            Assert.Contains(name, Tool.Pipe("a\n", "tag", "-m", folder[name]).Failed(1))
        );
    }

    [Fact]
    public void A_failure_late_in_the_input_leaves_the_old_output_and_no_other_file()
    {
        string input = folder.Write(
            "in.jsonl",
            string.Concat(Enumerable.Repeat("{\"tokens\": [\"x\", \"y\"]}\n", 100_000)) + "{\"tokens\": [\n"
        );
        string output = folder.Write("out.jsonl", "old");

        Assert.Contains("in.jsonl:100001", Tool.Run("tag", "-m", Model, input, "-o", output).Failed(1));
        Assert.Equal("old", File.ReadAllText(output));
        Assert.Equal(
            ["in.jsonl", "model.json", "out.jsonl"],
            Directory.GetFiles(folder.Root).Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    public void Training_tells_its_progress_on_standard_error_with_no_escape_codes()
    {
        var exit = Tool.Run(
            "em",
            "-m",
            folder["em.hmm"],
            Repository.Sample("dev.conllu"),
            "--states",
            "3",
            "--iterations",
            "2"
        );

        exit.Succeeded();
        Assert.Contains("log-likelihood", exit.Error);
        Assert.DoesNotContain('\e', exit.Error + exit.Output);
    }

    [Fact]
    public void Score_prints_a_natural_log_for_each_sentence()
    {
        double[] words = Numbers(Tool.Pipe("x\nx y\n", "score", "-m", Model, "--format", "lines"));
        double[] joint = Numbers(Tool.Pipe("x/A y/B\n", "score", "-m", Model, "--format", "slash", "--joint"));

        Assert.Equal([Math.Log(0.54 + 0.08), Math.Log((0.54 * 0.31) + (0.08 * 0.52))], words, (a, b) =>
            Math.Abs(a - b) < 1e-14
        );
        Assert.Equal(Math.Log(0.6 * 0.9 * 0.3 * 0.8), Assert.Single(joint), 1e-14);
    }

    [Fact]
    public void Sample_depends_on_its_seed_alone()
    {
        string first = Sample("1");

        Assert.Matches(@"\A(([xy]/[AB] ){19}[xy]/[AB]\n){3}\z", first);
        Assert.Equal(first, Sample("1"));
        Assert.NotEqual(first, Sample("2"));

        string Sample(string seed) => Tool.Run("sample", "-m", Model, "-n", "3", "--seed", seed).Succeeded();
    }

    [Fact]
    public void Export_writes_back_the_model_that_was_read()
    {
        Tool.Run("export", "-m", Model, "-o", folder["out.json"]).Succeeded();

        Assert.True(
            JsonNode.DeepEquals(JsonNode.Parse(TwoStates), JsonNode.Parse(File.ReadAllText(folder["out.json"])))
        );
    }

    [Theory]
    [InlineData("trellis")]
    [InlineData("automaton")]
    [InlineData("network")]
    public void Explain_draws_an_svg_with_the_states_in_it(string view)
    {
        Tool.Run("explain", "-m", Model, "x y", "-o", folder["out.svg"], "--view", view).Succeeded();
        var picture = XDocument.Load(folder["out.svg"]).Root;

        Assert.Equal("svg", picture.Name.LocalName);
        Assert.Superset(new HashSet<string> { "A", "B" }, picture.Elements().Select(shape => shape.Value).ToHashSet());
    }

    [Fact]
    public void Eval_prints_fractions_as_json()
    {
        string predicted = folder.Write("predicted.txt", "Ada B-PER B-PER\nleft O O\nNew B-LOC O\nYork I-LOC O\n");
        var model = JsonNode.Parse(
            Tool.Pipe("x/A x/A x/A x/B\n", "eval", "-m", Model, "--format", "slash", "--json").Succeeded()
        );
        var spans = JsonNode.Parse(Tool.Run("eval", "--predicted", predicted, "--json").Succeeded())["spans"];

        Assert.Equal(
            (4, 0.75, 0.75),
            ((int)model["tokens"], (double)model["accuracy"], (double)model["knownAccuracy"])
        );
        Assert.Equal((1, 0.5, 2.0 / 3), ((double)spans["precision"], (double)spans["recall"], (double)spans["f1"]));
    }

    public void Dispose() => folder.Dispose();

    private static double[] Numbers(Exit exit) =>
        [
            .. exit.Succeeded()
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => double.Parse(line, CultureInfo.InvariantCulture)),
        ];
}
