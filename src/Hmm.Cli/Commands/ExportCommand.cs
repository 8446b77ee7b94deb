using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;

namespace Hmm.Cli.Commands;

internal sealed class ExportCommand : Verb
{
    private readonly ModelArguments model;
    private readonly Option<string> output;

    public ExportCommand()
        : base(
            "export",
            "Write a first-order HMM as JSON, or vectors in word2vec's text format.",
            "hmm export -m bigram.hmm -o bigram.json"
        )
    {
        model = new ModelArguments(this);
        output = this.Option<string>("-o --output FILE", "Where to write. Standard output by default.");
    }

    protected override void Run(ParseResult given) =>
        Destination.WriteText(given.GetValue(output), model.Load(given).Export);
}
