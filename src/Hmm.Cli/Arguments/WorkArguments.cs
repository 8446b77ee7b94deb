using System.CommandLine;

namespace Hmm.Cli.Arguments;

/// <summary>How work is divided.</summary>
internal sealed class WorkArguments(Command command)
{
    private readonly Option<int?> threads = command.Option<int?>(
        "--threads N",
        "How many threads to use. Every core by default."
    );
    private readonly Option<int?> shardSize = command.Option<int?>(
        "--shard-size TOKENS",
        "The size of a shard. It grows with the corpus by default."
    );

    public int Threads(ParseResult given) => InOrder.Threads(given.GetValue(threads));

    public int? ShardSize(ParseResult given) =>
        given.GetValue(shardSize) is var size && size < 1
            ? throw new OptionException("--shard-size must be at least 1.")
            : size;
}
