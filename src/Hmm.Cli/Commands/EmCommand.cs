namespace Hmm.Cli.Commands;

internal sealed class EmCommand()
    : TrainingCommand<EmOptions>(
        "em",
        "Learn an HMM from untagged text, by Baum-Welch.",
        "hmm em -m states.hmm text.txt --states 49",
        "TEXT",
        needsTags: false
    );
