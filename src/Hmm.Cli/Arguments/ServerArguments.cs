using System.CommandLine;
using Hmm.Cli.Remote;

namespace Hmm.Cli.Arguments;

/// <summary>Which server a command talks to, if any.</summary>
internal sealed class ServerArguments(Command command)
{
    /// <summary>The variable of the environment that stands for <c>--server</c>.</summary>
    public const string Variable = "HMM_SERVER";

    private readonly Option<string> server = command.Option<string>(
        "--server URL",
        "The coordinator. Also HMM_SERVER."
    );
    private readonly Option<string> key = command.Option<string>(
        "--api-key KEY",
        "The coordinator's key. Also HMM_API_KEY."
    );

    /// <returns>Null if the command is to work on files alone.</returns>
    public Server? Find(ParseResult given) =>
        (given.GetValue(server) ?? Environment.GetEnvironmentVariable(Variable)) is { Length: > 0 } url
            ? new Server(url, given.GetValue(key) ?? Environment.GetEnvironmentVariable("HMM_API_KEY"))
            : null;

    public bool IsTyped(ParseResult given) => given.GetValue(server) is not null;

    public Server Require(ParseResult given) =>
        Find(given) ?? throw new OptionException("This command needs a server. Give --server URL, or set HMM_SERVER.");
}
