using System.Text.Json.Serialization;
using Hmm.Api;
using Hmm.Models;
using Hmm.Training;
using Hmm.Training.Teaching;

namespace Hmm;

/// <summary>What every kind of training can be told.</summary>
/// <remarks>A cluster job carries its options as JSON, and names its models and corpora beside them.</remarks>
public abstract record TrainingOptions
{
    private protected TrainingOptions() { }

    /// <summary>The most rounds of updating to run.</summary>
    [Option("N", "The most rounds to run.", Min = 0)]
    public int? Iterations { get; init; }

    /// <summary>The tokens in a shard. By default it grows with the corpus.</summary>
    [Option("TOKENS", "The size of a shard. It grows with the corpus by default.", Min = 1)]
    public int? ShardSize { get; init; }

    /// <summary>The columns of numbers to read, by name or from 1. <c>c0..c25</c> is a run of them.</summary>
    [Option("COLUMNS", "The numeric columns of a table, as a,b,c. c0..c25 is a run of them.")]
    public IReadOnlyList<string>? Observe { get; init; }

    /// <summary>An HMM over readings: what its states emit. Gaussian by default.</summary>
    [Option("gaussian|poisson", "Readings: measurements (the default) or counts.", Min = 0, Max = 1)]
    public EmissionKind? Emissions { get; init; }

    /// <summary>An HMM over readings: whether the columns vary together within a state. Diagonal by default.</summary>
    [Option("diagonal|full", "Readings: a variance for each column (the default), or for each pair.", Min = 0, Max = 1)]
    public CovarianceKind? Covariance { get; init; }

    /// <summary>An HMM over readings: how many distributions each state mixes. 1 by default.</summary>
    [Option("N", "Readings: mix N distributions in each state.", Min = 1, Max = 256)]
    public int? Mixtures { get; init; }

    /// <summary>A model to start from.</summary>
    [JsonIgnore]
    [Option("MODEL", "A model to start from.")]
    public Tagger? From { get; init; }

    /// <summary>Word vectors, from <see cref="Tagger.LearnVectors"/> or a file. The model keeps them.</summary>
    [JsonIgnore]
    [Option("VECTORS", "Word vectors: a model from hmm vectors, or a word2vec, GloVe or fastText text file.")]
    public Tagger? Vectors { get; init; }

    /// <summary>Tagged sentences, held out, by which the best round is chosen.</summary>
    [JsonIgnore]
    [Option("FILE", "Held-out tagged sentences, by which the best round is kept.")]
    public Corpus? Dev { get; init; }

    /// <summary>How many threads to use: every core by default. The model does not depend on it.</summary>
    [JsonIgnore]
    [Option("N", "How many threads to use. Every core by default.", Min = 1, Max = 4096)]
    public int? Threads { get; init; }

    /// <summary>Called, on the calling thread, after each shard and each round.</summary>
    [JsonIgnore]
    public Action<TrainingProgress>? Progress { get; init; }

    /// <summary>Checks the options against each other and the inputs, and makes the trainer.</summary>
    internal Trainer CreateTrainer(TrainingInputs inputs)
    {
        DeclaredOption.Validate(this);
        var trainer = Create(inputs with { ReadModel = ModelRegistry.Unpack });
        return inputs.From?.ModelLabelled is [_, ..] earlier ? new InheritingTrainer(trainer, earlier) : trainer;
    }

    /// <summary>Trains on threads, in this process.</summary>
    internal Model Run(Corpus corpus, CancellationToken cancellation)
    {
        using var scratch = new TemporaryFiles();
        var inputs = new TrainingInputs(From?.Model, Dev is null ? null : Dev.Input.Batches)
        {
            Vectors = Vectors?.Model.RequireVectors(),
            Column = corpus.Input.Options.Column,
            Warn = corpus.Input.Options.Say,
            Threads = InOrder.Threads(Threads),
            OpenScratch = scratch.Open,
        };
        (corpus, inputs) = Arrange(corpus, inputs);
        return ThreadRunner.Run(corpus.Input, CreateTrainer(inputs), inputs.Threads, ShardSize, Progress, cancellation);
    }

    /// <summary>The corpus to cut into shards, and the inputs with those that only these options have.</summary>
    internal virtual (Corpus Sharded, TrainingInputs Inputs) Arrange(Corpus corpus, TrainingInputs inputs) =>
        (corpus, inputs);

    private protected abstract Trainer Create(TrainingInputs inputs);
}
