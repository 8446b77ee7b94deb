using System.CommandLine;
using Hmm.Cli.Arguments;

namespace Hmm.Cli.Commands;

internal sealed class TrainCommand : TrainingCommand<TrainOptions>
{
    private readonly Option<bool> unsmoothed;

    public TrainCommand()
        : base(
            "train",
            "Train a model on tagged sentences.",
            "hmm train -m pos.hmm train.conllu --column xpos",
            "CORPUS",
            needsTags: true
        ) => unsmoothed = this.Flag("--unsmoothed", "HMM: plain maximum likelihood, the same as --add-k 0.");

    protected override string? StatesModel(ParseResult given) => Flags.Text(given, nameof(TrainOptions.StatesFrom));

    protected override TrainOptions WithStates(TrainOptions options, Tagger states) =>
        options with
        {
            StatesFrom = states,
        };

    protected override TrainOptions Read(ParseResult given)
    {
        var (options, plain) = (base.Read(given), given.GetValue(unsmoothed));
        OptionException.ThrowIf(plain && options.AddK is not null, "Give --unsmoothed or --add-k, not both.");
        return plain ? options with { AddK = 0 } : options;
    }
}
