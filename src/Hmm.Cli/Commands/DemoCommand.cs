using System.CommandLine;
using System.Text.RegularExpressions;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Hosting;
using Microsoft.Extensions.Hosting;

namespace Hmm.Cli.Commands;

/// <summary>
/// Starts the embedded cluster and runs ordinary commands against it. It has no other way to do anything.
/// </summary>
internal sealed partial class DemoCommand : Verb
{
    /// <summary>How many shards each job is cut into, however small the corpus.</summary>
    private const int Shards = 4;

    private readonly Argument<string?> corpus;
    private readonly Option<bool> keep;

    public DemoCommand()
        : base(
            "demo",
            "Count, run Baum-Welch, learn vectors and bulk-tag through an embedded cluster, showing each command.",
            "hmm demo train.conllu"
        )
    {
        corpus = this.Argument<string?>("CORPUS", "Any tagged corpus. The samples by default.");
        corpus.Arity = ArgumentArity.ZeroOrOne;
        keep = this.Flag("--keep", "Leave the cluster and its web console running, until Ctrl+C.");
    }

    protected override void Run(ParseResult given)
    {
        string? own = given.GetValue(corpus);
        string train = own ?? Sample("train.conllu");
        string held = own ?? Sample("dev.conllu");
        var sentences = Corpus.Open(train);
        long tokens = sentences.Sentences().Sum(sentence => (long)sentence.Tokens.Count);
        string[] sharded =
        [
            "--shard-size",
            $"{Math.Min(1_000_000, ((tokens > 0 ? tokens : throw sentences.Input.Empty()) / Shards) + 1)}",
        ];
        var folder = Directory.CreateTempSubdirectory("hmm-demo-");
        try
        {
            Show("serve", "--data", folder.FullName, "--urls", "http://127.0.0.1:0");
            using var app = ServeCommand.Start([
                $"--{ClusterSettings.DataKey}={folder.FullName}",
                "--urls=http://127.0.0.1:0",
                $"--{ClusterSettings.DatabaseKey}=",
                $"--{ClusterSettings.BrokerKey}=",
                $"--{ApiKeys.FullKey}=",
                $"--{ApiKeys.TagKey}=",
            ]);
            string[] server = ["--server", app.Urls.First()];
            string tagged = Path.Join(folder.FullName, "tagged.txt");
            Terminal.Print($"Listening on {server[1]}");

            Step(["train", "-m", "pos", train, .. sharded, .. server]);
            Terminal.Print(own is null ? [] : ["", "# The scores below are on the training data, and so too high."]);
            Step(["eval", "-m", "pos", held, .. server]);
            Step(["em", "-m", "states", train, "--states", "12", "--iterations", "5", .. sharded, .. server]);
            Step(["eval", "-m", "states", held, .. server]);
            ShowVectors(train, held, sharded, server);
            Step([
                "tag",
                "-m",
                "pos",
                held,
                "--to",
                own is null ? "slash" : "jsonl",
                "-o",
                tagged,
                "--shard-size",
                own is null ? "200" : sharded[1],
                .. server,
            ]);
            Terminal.Print(["", $"$ head -3 {Quote(tagged)}", .. File.ReadLines(tagged).Take(3)]);
            Step(["jobs", "list", .. server]);
            if (given.GetValue(keep))
            {
                Terminal.Print(
                    "",
                    $"The console is at {server[1]}/ until you press Ctrl+C, which deletes the demo's data."
                );
                app.WaitForShutdown();
            }

            app.StopAsync().GetAwaiter().GetResult();
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>The corpus's own words stand in for raw text.</summary>
    private static void ShowVectors(string train, string held, string[] sharded, string[] server)
    {
        var words = Corpus.Open(train).Sentences().Take(1000).SelectMany(sentence => sentence.Tokens);
        var plain = words.Where(word => word.All(char.IsLetter)).DefaultIfEmpty("a");
        string commonest = plain.CountBy(word => word).MaxBy(word => word.Value).Key;
        Terminal.Print("", "# Vectors need no tags. These show the steps; good ones take millions of words.");
        Step(["vectors", "-m", "words", train, "--dimensions", "16", "--classes", "8,32", .. sharded, .. server]);
        Step(["inspect", "words", "--word", commonest, .. server]);
        Step(["train", "-m", "pos-vectors", train, "--vectors", "words", .. sharded, .. server]);
        Step(["eval", "-m", "pos-vectors", held, .. server]);
    }

    /// <summary>
    /// A sample file: in the checkout if that is where we are, and otherwise the copy beside the program.
    /// </summary>
    private static string Sample(string name)
    {
        string installed = Path.Join(AppContext.BaseDirectory, "samples", name);
        string near = Path.Join("samples", name);
        return File.Exists(near) && File.ReadAllText(near) == File.ReadAllText(installed) ? near : installed;
    }

    private static void Step(string[] args)
    {
        Terminal.Print("");
        Show(args);
        if (CommandLine.Run(args) != 0)
        {
            throw new HmmException("The demo stopped at that step.");
        }
    }

    private static void Show(params string[] args) => Terminal.Print($"$ hmm {string.Join(' ', args.Select(Quote))}");

    private static string Quote(string word) =>
        Plain().IsMatch(word) ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    [GeneratedRegex(@"\A[\w./:@-]+\z")]
    private static partial Regex Plain();
}
