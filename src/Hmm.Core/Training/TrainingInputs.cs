using Hmm.Metrics;
using Hmm.Models;

namespace Hmm.Training;

/// <summary>Models that training may use beside the one that it starts from, by the names of their options.</summary>
[Flags]
internal enum ModelInputs
{
    None = 0,
    StatesFrom = 1,
    Vectors = 2,
    Encoder = 4,
}

/// <summary>What training takes beside its corpus and its options, from wherever the runner keeps it.</summary>
/// <param name="From">The model to start from.</param>
/// <param name="Dev">Reads the held-out sentences, if there are any, given what to read of them.</param>
internal sealed record TrainingInputs(Model? From, Func<Selection, IEnumerable<SentenceBatch>>? Dev)
{
    /// <summary>A model whose states are features.</summary>
    public Model? States { get; init; }

    /// <summary>Word vectors, for the model to use and to keep.</summary>
    public WordVectors? Vectors { get; init; }

    /// <summary>A frozen encoder, for the model to use and to keep.</summary>
    public INetwork? Encoder { get; init; }

    /// <summary>Reads the gold corpus, if the one that is cut into shards is text for a model to label.</summary>
    public Func<Selection, IEnumerable<SentenceBatch>>? Gold { get; init; }

    /// <summary>That model.</summary>
    public Model? Teacher { get; init; }

    /// <summary>Whether it has labelled the text already.</summary>
    public bool TextIsLabelled { get; init; }

    /// <summary>The tag column as the user named it, for messages.</summary>
    public string? Column { get; init; }

    /// <summary>Takes a warning about the options, while the trainer is being made.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>How many threads an update may use. Its result does not depend on that.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>Opens a temporary file for the rest of the run. The runner sees to it that it is closed.</summary>
    public Func<FileStream> OpenScratch { get; init; } = TemporaryFile.Open;

    /// <summary>The names of the <see cref="ModelInputs"/> that it has.</summary>
    public IEnumerable<string> Given =>
        new[]
        {
            States is null ? null : nameof(ModelInputs.StatesFrom),
            Vectors is null ? null : nameof(ModelInputs.Vectors),
            Encoder is null ? null : nameof(ModelInputs.Encoder),
        }.OfType<string>();

    /// <summary>Reads a model of any family that a round or a checkpoint holds.</summary>
    public Func<Unpacker, Model> ReadModel { get; init; } = _ => throw new InvalidOperationException();

    /// <summary>Refuses other vectors than those on which the model to start from depends.</summary>
    public void RequireSameVectors() =>
        OptionException.ThrowIf(
            From?.Vectors is { } own && Vectors?.IsSameAs(own) == false,
            "`vectors` cannot change those of the `from` model. Leave one out."
        );

    /// <summary>A model's score on the held-out sentences, if there are any.</summary>
    public double? DevScore(Model model, TagMap? map, CancellationToken cancellation) =>
        Dev is null ? null : Evaluator.DevScore(model, Dev, map, cancellation);
}

/// <summary>The options that any training on tagged sentences reads.</summary>
internal interface ISupervisedOptions
{
    IReadOnlyDictionary<string, string>? Map { get; }
}
