using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Cli.Remote;

namespace Hmm.Cli.Commands;

/// <summary>A small command that only talks to a server.</summary>
internal sealed class RemoteVerb : Verb
{
    private readonly ServerArguments server;
    private readonly Action<ParseResult, Server> run;

    /// <param name="name">Its name.</param>
    /// <param name="description">What it does.</param>
    /// <param name="example">How it is called.</param>
    /// <param name="declare">Declares its arguments, and returns what it does with them.</param>
    public RemoteVerb(
        string name,
        string description,
        string example,
        Func<Command, Action<ParseResult, Server>> declare
    )
        : base(name, description, example)
    {
        run = declare(this);
        server = new ServerArguments(this);
    }

    /// <summary>
    /// Declares a command that fetches something, and prints it as lines or, with <c>--json</c>, as JSON.
    /// </summary>
    public static Action<ParseResult, Server> Shows<T>(
        Command command,
        Func<ParseResult, string> path,
        Func<T, IEnumerable<string>> lines
    )
    {
        var json = command.Flag("--json", "Print JSON.");
        return (given, server) =>
        {
            var value = server.Get<T>(path(given));
            if (given.GetValue(json))
            {
                Report.PrintJson(value);
            }
            else
            {
                Terminal.Print(lines(value));
            }
        };
    }

    protected override void Run(ParseResult given)
    {
        using var connection = server.Require(given);
        run(given, connection);
    }
}
