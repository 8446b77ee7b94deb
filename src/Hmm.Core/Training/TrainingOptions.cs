using System.Text.Json.Serialization;
using Hmm.Training;

namespace Hmm;

/// <summary>What every kind of training can be told.</summary>
/// <remarks>A cluster job carries its options as JSON, and names its models and corpora beside them.</remarks>
public abstract record TrainingOptions
{
    private protected TrainingOptions() { }

    /// <summary>The most rounds of updating to run.</summary>
    public int? Iterations { get; init; }

    /// <summary>The tokens in a shard. By default it grows with the corpus.</summary>
    public int? ShardSize { get; init; }

    /// <summary>A model to start from.</summary>
    [JsonIgnore]
    public Tagger? From { get; init; }

    /// <summary>Tagged sentences, held out, by which the best round is chosen.</summary>
    [JsonIgnore]
    public Corpus? Dev { get; init; }

    /// <summary>How many threads to use: every core by default. The model does not depend on it.</summary>
    [JsonIgnore]
    public int? Threads { get; init; }

    /// <summary>Called, on the calling thread, after each shard and each round.</summary>
    [JsonIgnore]
    public Action<TrainingProgress>? Progress { get; init; }

    /// <summary>A model whose states are features, for the kinds of training that have any.</summary>
    internal virtual Tagger? FeatureStates => null;

    /// <summary>Checks the options against each other and the inputs, and makes the trainer.</summary>
    internal Trainer CreateTrainer(TrainingInputs inputs)
    {
        OptionException.ThrowIf(Iterations < 0, "--iterations cannot be negative.");
        OptionException.ThrowIf(ShardSize < 1, "--shard-size must be at least 1.");
        return Create(inputs);
    }

    private protected abstract Trainer Create(TrainingInputs inputs);
}
