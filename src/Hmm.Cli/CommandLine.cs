using System.CommandLine;
using System.Globalization;
using Hmm.Cli.Arguments;
using Hmm.Cli.Commands;
using Hmm.Cli.Output;

namespace Hmm.Cli;

/// <summary>The <c>hmm</c> command: what it can do, and how each way of ending becomes an exit code.</summary>
internal static class CommandLine
{
    public const int BadInput = 1;
    public const int WrongCall = 2;

    /// <summary>Every command, in the order of the help. One is built only when it is needed.</summary>
    private static Entry[] Commands =>
    [
        new("demo", () => new DemoCommand()),
        new("train", () => new TrainCommand()),
        new("em", () => new EmCommand()),
        new("vectors", () => new VectorsCommand()),
        new("import", () => new ImportCommand()),
        new("tag", () => new TagCommand()),
        new("eval", () => new EvalCommand()),
        new("score", () => new ScoreCommand()),
        new("sample", () => new SampleCommand()),
        new("explain", () => new ExplainCommand()),
        new("inspect", () => new InspectCommand()),
        new("export", () => new ExportCommand()),
        new("convert", () => new ConvertCommand()),
        new("serve", () => new ServeCommand()),
        new("worker", () => new WorkerCommand()),
        new("jobs", JobCommands.Create),
        new("models", ModelCommands.Create),
        new("corpora", CorpusCommands.Create),
        new("completion", () => new CompletionCommand()),
    ];

    public static int Run(string[] args)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            if (LocalTagging.OfPlainCall(args) is not { } tagging)
            {
                return ParseAndRun(args);
            }

            tagging.Run();
            return 0;
        }
        catch (IOException error) when (Terminal.IsClosedPipe(error))
        {
            return 0;
        }
        catch (Exception error)
        {
            Terminal.Say(
                error switch
                {
                    HmmException or IOException or UnauthorizedAccessException => error.Message,
                    OutOfMemoryException =>
                        "There is not enough memory. Lower --threads or --shard-size, or use a larger machine.",
                    _ => $"Hmm has a fault, which is worth reporting: {error.GetType().Name}: {error.Message}",
                }
            );
            return error is OptionException ? WrongCall : BadInput;
        }
    }

    public static RootCommand Root()
    {
        RootCommand root = new("A sequence tagger: parts of speech, chunks, named entities, any labelled sequence.");
        Array.ForEach(Commands, entry => root.Add(entry.Create()));
        return ExampleHelp.AddTo(root);
    }

    /// <summary>
    /// Parses a call with only the command that it names, since building the others is much of a short run.
    /// </summary>
    /// <returns>Null if the call is wrong or asks for help, which the whole tree answers.</returns>
    public static ParseResult? ParseAlone(string[] args) =>
        args is [var name, ..]
        && Array.Find(Commands, entry => entry.Name == name) is { } named
        && !Array.Exists(args, ExampleHelp.IsAskedBy)
        && Parse(new Command("hmm") { named.Create() }, args) is { Errors.Count: 0 } given
            ? given
            : null;

    private static int ParseAndRun(string[] args)
    {
        args = args is ["help", .. var about] ? [.. about, "--help"] : args;
        var given = ParseAlone(args) ?? Parse(Root(), args);
        if (given.Errors.Count > 0)
        {
            throw new OptionException(WrongCalls.Advice(given, args));
        }

        return given.Invoke(
            new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
        );
    }

    // A word or a file may well start with @.
    private static ParseResult Parse(Command root, string[] args) =>
        root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });

    private sealed record Entry(string Name, Func<Command> Create);
}
