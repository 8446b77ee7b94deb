using System.CommandLine;

namespace Hmm.Cli.Arguments;

/// <summary>A command with an example in its help.</summary>
internal abstract class Verb : Command
{
    protected Verb(string name, string description, string example)
        : base(name, description)
    {
        Example = example;
        SetAction(Run);
    }

    public string Example { get; }

    protected abstract void Run(ParseResult given);
}
