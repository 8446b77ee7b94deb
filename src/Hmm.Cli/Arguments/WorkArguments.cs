using System.CommandLine;
using Hmm.Cli.Output;
using Hmm.Primitives;

namespace Hmm.Cli.Arguments;

/// <summary>How work is divided, for the commands that do not train.</summary>
internal sealed class WorkArguments(Command command)
{
    private const string ThreadsOption = nameof(TrainingOptions.Threads);
    private const string ShardSizeOption = nameof(TrainingOptions.ShardSize);

    private readonly OptionArguments flags = new(command, typeof(TrainingOptions), ThreadsOption, ShardSizeOption);

    /// <summary>Says so if threads were asked for, of a command that leaves its work to a server.</summary>
    public static void WarnOfThreads(int? threads)
    {
        if (threads is not null)
        {
            Terminal.Say("--threads does nothing for a job on a server, whose workers have their own.");
        }
    }

    public int? AskedThreads(ParseResult given) => Number(given, ThreadsOption);

    public int Threads(ParseResult given) => InOrder.Threads(AskedThreads(given));

    public int? ShardSize(ParseResult given) => Number(given, ShardSizeOption);

    private int? Number(ParseResult given, string option) => flags.Value(given, option) is int number ? number : null;
}
