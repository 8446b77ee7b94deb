using System.CommandLine;
using Hmm.Primitives;

namespace Hmm.Cli.Arguments;

/// <summary>How work is divided, for the commands that do not train.</summary>
internal sealed class WorkArguments(Command command)
{
    private const string ThreadsOption = nameof(TrainingOptions.Threads);
    private const string ShardSizeOption = nameof(TrainingOptions.ShardSize);

    private readonly OptionArguments flags = new(command, typeof(TrainingOptions), ThreadsOption, ShardSizeOption);

    public int Threads(ParseResult given) => InOrder.Threads(Number(given, ThreadsOption));

    public int? ShardSize(ParseResult given) => Number(given, ShardSizeOption);

    private int? Number(ParseResult given, string option) => flags.Value(given, option) is int number ? number : null;
}
