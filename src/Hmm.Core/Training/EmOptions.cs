using Hmm.Training;
using Hmm.Training.BaumWelch;

namespace Hmm;

/// <summary>How to run Baum-Welch. Give one start: <see cref="States"/>, <see cref="Dictionary"/> or a model.</summary>
public sealed record EmOptions : TrainingOptions
{
    /// <summary>Starts from nothing, with this many states.</summary>
    public int? States { get; init; }

    /// <summary>Starts from the tags that words may take.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Dictionary { get; init; }

    /// <summary>Bigram or trigram. By default a dictionary gives a trigram model, and states a bigram one.</summary>
    public ModelKind? Kind { get; init; }

    /// <summary>
    /// Stops once a round raises the objective by less than this share of it. 0 runs every iteration.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>Decides the start from nothing.</summary>
    public int Seed { get; init; }

    /// <summary>How many starts from nothing to try, each with the next seed. The best is kept.</summary>
    public int? Restarts { get; init; }

    /// <summary>
    /// Textbook maximum likelihood: no prior, no word classes, and a random start unless a model is given.
    /// </summary>
    public bool Plain { get; init; }

    /// <summary>Whether the tags that the text has are held fixed.</summary>
    public bool KeepTags { get; init; }

    private protected override Trainer Create(TrainingInputs inputs)
    {
        int starts = (States is null ? 0 : 1) + (Dictionary is null ? 0 : 1) + (inputs.From is null ? 0 : 1);
        OptionException.ThrowIf(starts != 1, "Give exactly one start: --states N, --from MODEL or --dictionary FILE.");
        OptionException.ThrowIf(
            States is < 1 or > Models.TagSet.Limit,
            $"--states must be from 1 to {Models.TagSet.Limit}."
        );
        OptionException.ThrowIf(Tolerance is not (null or >= 0), "--tolerance must be a number from 0.");
        OptionException.ThrowIf(Restarts < 1, "--restarts must be at least 1.");
        OptionException.ThrowIf(
            Restarts > 1 && States is null,
            "Only a start from --states is random, so only it has --restarts."
        );
        OptionException.ThrowIf(
            Kind is not (null or ModelKind.Bigram or ModelKind.Trigram),
            "Baum-Welch's --kind is bigram or trigram."
        );
        OptionException.ThrowIf(
            Kind is not null && inputs.From is { } from && from.Kind != Kind,
            "--kind cannot change the kind of the --from model."
        );
        return inputs.From is null or Models.HiddenMarkovModel
            ? new EmTrainer(this, inputs)
            : throw inputs.From.NotGenerative("learn from untagged text");
    }
}
