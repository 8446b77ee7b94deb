using Hmm.Models;
using Hmm.Models.Markov;
using Hmm.Training;
using Hmm.Training.BaumWelch;

namespace Hmm.Api;

/// <summary>Reads what a model packed, after its tags and schema.</summary>
internal delegate Model ModelUnpacker(Unpacker unpacker, TagSet tags, InputSchema schema);

/// <summary>Checks the options, and makes the trainer of one kind of model.</summary>
internal delegate Trainer TrainerFactory(TrainOptions options, ModelKind kind, TrainingInputs inputs);

/// <summary>A kind of model that users can ask for, by its name in commands, JSON and the database.</summary>
internal sealed record NamedKind(ModelKind Kind, string Name);

/// <summary>Models that are stored and trained in one way. Their rows and summary come from the model itself.</summary>
/// <param name="Unpack">How it loads.</param>
internal sealed record ModelFamily(ModelUnpacker Unpack)
{
    /// <summary>The kinds of its models. Users can ask for them by name if it has a <see cref="Train"/>.</summary>
    public NamedKind[] Kinds { get; init; } = [];

    /// <summary>How it is trained on tagged sentences.</summary>
    public TrainerFactory? Train { get; init; }

    /// <summary>Whether some options, with the kind that they ask for if any, mean this family of all.</summary>
    public Func<TrainOptions, ModelKind?, TrainingInputs, bool>? Claims { get; init; }

    /// <summary>Makes its model of an HMM in JSON; or null from this, if that is another family's.</summary>
    public Func<HmmDocument, Model?>? FromJson { get; init; }

    /// <summary>The interface through which its trainer reads options. Any other option is refused.</summary>
    public Type Options { get; init; } = typeof(ISupervisedOptions);

    /// <summary>How Baum-Welch learns it; or null from this, if the options ask for another family.</summary>
    public Func<EmOptions, TrainingInputs, Learner?>? Learn { get; init; }

    /// <summary>The models that its training uses. Any other is refused.</summary>
    public ModelInputs Takes { get; init; }

    /// <summary>Whether its models may hold another, for its states. That one may not hold a third.</summary>
    public bool HasParts => Takes.HasFlag(ModelInputs.StatesFrom);

    /// <summary>Whether its training reads an option, by the name of its property.</summary>
    public bool Reads(string option) =>
        Enum.TryParse(option, out ModelInputs model)
            ? Takes.HasFlag(model)
            : Options.GetInterfaces().Append(Options).Any(read => read.GetProperty(option) is not null);
}
