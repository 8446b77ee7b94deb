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

    public static int Run(IReadOnlyList<string> args)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            // A word or a file may well start with @.
            var given = Root().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (given.Errors.Count > 0)
            {
                string command = given.CommandResult.Command is RootCommand ? "hmm" : $"hmm {args[0]}";

                // What follows a mistyped option may be a key or a password, so only the option is named.
                string cause = given.UnmatchedTokens.FirstOrDefault(token => token.StartsWith('-')) is { } unknown
                    ? $"There is no option {unknown.Split('=')[0]}."
                    : given.Errors[^1].Message;
                throw new OptionException($"{cause} `{command} --help` shows how to call it.");
            }

            return given.Invoke(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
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

    public static RootCommand Root() =>
        ExampleHelp.AddTo(
            new("A sequence tagger: parts of speech, chunks, named entities, any labelled sequence.")
            {
                new DemoCommand(),
                new TrainCommand(),
                new EmCommand(),
                new TagCommand(),
                new EvalCommand(),
                new ScoreCommand(),
                new SampleCommand(),
                new ExplainCommand(),
                new InspectCommand(),
                new ExportCommand(),
                new ConvertCommand(),
                new ServeCommand(),
                new WorkerCommand(),
                JobCommands.Create(),
                ModelCommands.Create(),
                CorpusCommands.Create(),
                new CompletionCommand(),
            }
        );
}
