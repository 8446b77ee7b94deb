using Hmm.Api;
using Hmm.Models;
using Hmm.Training;
using Hmm.Training.BaumWelch;
using Hmm.Training.Readings;
using Hmm.Training.Words;

namespace Hmm;

/// <summary>How to run Baum-Welch. Give one start: <see cref="States"/>, <see cref="Dictionary"/> or a model.</summary>
public sealed record EmOptions : TrainingOptions, IWordStartOptions, IUntaggedReadingOptions
{
    /// <summary>Starts from nothing, with this many states.</summary>
    [Option(
        "N",
        "Start from nothing, with N states. A..B tries each number, and keeps the one with the lowest BIC.",
        Min = 1,
        Max = TagSet.Limit,
        UpTo = nameof(MaxStates)
    )]
    public int? States { get; init; }

    /// <summary>Tries each number of states from <see cref="States"/> to this, and keeps the lowest BIC.</summary>
    [Option("N", "The same as B in `states` A..B.", Min = 1, Max = TagSet.Limit)]
    public int? MaxStates { get; init; }

    /// <summary>Starts from the tags that words may take.</summary>
    [Option("FILE", "Start from the tags that words may take: word<TAB>tag tag ...")]
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Dictionary { get; init; }

    /// <summary>Bigram or trigram. By default a dictionary gives a trigram model, and states a bigram one.</summary>
    [Option("bigram|trigram", "The order. By default bigram from `states`, and trigram from `dictionary`.")]
    public ModelKind? Kind { get; init; }

    /// <summary>
    /// Stops once a round raises the objective by less than this share of it. 0 runs every iteration.
    /// </summary>
    [Option("X", "Stop once a round gains less than this share of the objective. 0 runs every round.", Min = 0)]
    public double? Tolerance { get; init; }

    /// <summary>Decides the start from nothing.</summary>
    [Option("N", "Decides the start from nothing.")]
    public int Seed { get; init; }

    /// <summary>How many starts from nothing to try, each with the next seed. The best is kept.</summary>
    [Option("N", "Try N starts from nothing, and keep the best.", Min = 1)]
    public int? Restarts { get; init; }

    /// <summary>
    /// Textbook maximum likelihood: no prior, no word classes, and a random start unless a model is given.
    /// </summary>
    [Option(null, "Textbook maximum likelihood: no prior, no word classes, and a random start.")]
    public bool Plain { get; init; }

    /// <summary>Whether the tags that the text has are held fixed.</summary>
    [Option(null, "Hold the text's own tags fixed. _ marks a token without one.")]
    public bool KeepTags { get; init; }

    private protected override Trainer Create(TrainingInputs inputs)
    {
        int starts = (States is null ? 0 : 1) + (Dictionary is null ? 0 : 1) + (inputs.From is null ? 0 : 1);
        OptionException.ThrowIf(starts != 1, "Give exactly one start: `states` N, `from` MODEL or `dictionary` FILE.");
        OptionException.ThrowIf(
            Restarts > 1 && States is null,
            "Only a start from `states` is random, so only it has `restarts`."
        );
        OptionException.ThrowIf(
            Kind is not null && inputs.From is { } from && from.Kind != Kind,
            "`kind` cannot change the kind of the `from` model."
        );
        OptionException.ThrowIf(
            MaxStates is not null && !(States <= MaxStates),
            "Write a range of `states` from the fewest to the most, as 2..6."
        );
        if (Seed != 0 && inputs.From is not null)
        {
            inputs.Warn?.Invoke("`seed` does nothing here: a start `from` a model is not random.");
        }

        inputs.RequireSameVectors();
        var (family, learner) = ModelRegistry
            .Families.Select(family => (family, learner: family.Learn?.Invoke(this, inputs)))
            .FirstOrDefault(found => found.learner is not null);
        OptionException.ThrowIf(
            inputs.Vectors is not null && family?.Takes.HasFlag(ModelInputs.Vectors) == false,
            "`vectors` go with `states`, `dictionary` or a counted model, and not with tables or readings."
        );
        return new BaumWelchTrainer(this, inputs, learner ?? throw Model.NotGenerative("learn from untagged text"));
    }
}
