using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Corpora;

namespace Hmm.Cli.Commands;

internal sealed class EmCommand : TrainingCommand<EmOptions>
{
    private readonly Option<int?> states;
    private readonly Option<string> dictionary;
    private readonly Option<string> kind;
    private readonly Option<double?> tolerance;
    private readonly Option<int> seed;
    private readonly Option<int?> restarts;
    private readonly Option<bool> plain;
    private readonly Option<bool> keepTags;

    public EmCommand()
        : base(
            "em",
            "Learn an HMM from untagged text, by Baum-Welch.",
            "hmm em -m states.hmm text.txt --states 49",
            "TEXT",
            needsTags: false
        )
    {
        states = this.Option<int?>("--states N", "Start from nothing, with N states.");
        dictionary = this.Option<string>(
            "--dictionary FILE",
            "Start from the tags that words may take: word<TAB>tag tag ..."
        );
        kind = this.Option<string>(
            "--kind bigram|trigram",
            "The order. By default bigram from --states, and trigram from --dictionary."
        );
        tolerance = this.Option<double?>(
            "--tolerance X",
            "Stop once a round gains less than this share of the objective. 0 runs every round."
        );
        seed = this.Option<int>("--seed N", "Decides the start from nothing.");
        restarts = this.Option<int?>("--restarts N", "Try N starts from nothing, and keep the best.");
        plain = this.Flag("--plain", "Textbook maximum likelihood: no prior, no word classes, and a random start.");
        keepTags = this.Flag("--keep-tags", "Hold the text's own tags fixed. _ marks a token without one.");
    }

    protected override EmOptions OwnOptions(ParseResult given) =>
        new()
        {
            States = given.GetValue(states),
            Dictionary = given.GetValue(dictionary) is { } path ? TagListFile.ReadLexicon(path) : null,
            Kind = given.Choice<ModelKind>(kind),
            Tolerance = given.GetValue(tolerance),
            Seed = given.GetValue(seed),
            Restarts = given.GetValue(restarts),
            Plain = given.GetValue(plain),
            KeepTags = given.GetValue(keepTags),
        };
}
