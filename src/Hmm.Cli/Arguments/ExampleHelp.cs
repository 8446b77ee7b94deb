using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Hmm.Cli.Arguments;

/// <summary>The usual help, followed by the command's example, or by those of the commands under it.</summary>
internal sealed class ExampleHelp(HelpAction usual) : SynchronousCommandLineAction
{
    /// <summary>Help is given even though the options that a command requires are not.</summary>
    public override bool ClearsParseErrors => true;

    public static bool IsAskedBy(string word) => word is "--help" or "-h" or "-?" or "/h" or "/?";

    public static RootCommand AddTo(RootCommand root)
    {
        foreach (var option in root.Options)
        {
            if (option.Action is HelpAction usual)
            {
                option.Action = new ExampleHelp(usual);
            }
        }

        return root;
    }

    public override int Invoke(ParseResult parseResult)
    {
        int code = usual.Invoke(parseResult);
        var command = parseResult.CommandResult.Command;
        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine(command is Verb ? "Example:" : "Examples:");
        foreach (var verb in command.Subcommands.Prepend(command).OfType<Verb>())
        {
            output.WriteLine($"  {verb.Example}");
        }

        return code;
    }
}
