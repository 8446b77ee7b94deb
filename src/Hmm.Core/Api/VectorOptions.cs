using Hmm.Api;
using Hmm.Training;
using Hmm.Training.Vectors;

namespace Hmm;

/// <summary>How to learn word vectors from raw text.</summary>
public sealed record VectorOptions : TrainingOptions, IVectorOptions
{
    /// <summary>The options that mean something for vectors. The others are refused.</summary>
    internal static readonly string[] Used =
    [
        nameof(Dimensions),
        nameof(Classes),
        nameof(Words),
        nameof(Seed),
        nameof(ShardSize),
        nameof(Threads),
    ];

    /// <summary>The numbers in a vector: 128 by default.</summary>
    [Option("N", "The numbers in a vector. 128 by default.", Min = 1, Max = WordVectors.MaxDimensions)]
    public int? Dimensions { get; init; }

    /// <summary>How many classes to sort the words into, at each grain: 64, 256 and 1,024 by default.</summary>
    [Option("N,N", "How many classes to make, at each grain. 64,256,1024 by default.", Min = 1, Max = TagSet.Limit)]
    public IReadOnlyList<int>? Classes { get; init; }

    /// <summary>The most words that get a vector: 100,000 by default. Memory grows with it.</summary>
    [Option("N", "Keep the N commonest words. 100000 by default. Memory grows with it.", Min = 1, Max = 500_000)]
    public int? Words { get; init; }

    /// <summary>Decides the start of the factorisation and of the clustering.</summary>
    [Option("N", "Decides the start of the factorisation and of the clustering.")]
    public int Seed { get; init; }

    private protected override Trainer Create(TrainingInputs inputs)
    {
        OptionException.ThrowIf(
            Classes?.Count > WordVectors.MaxGrains,
            $"`classes` takes at most {WordVectors.MaxGrains} numbers."
        );
        string? other =
            inputs.From is not null ? "from"
            : inputs.Dev is not null ? "dev"
            : inputs.Given.FirstOrDefault() is { } model ? DeclaredOption.NameOf(model)
            : DeclaredOption.Of(GetType()).Find(IsUnused)?.Name;
        OptionException.ThrowIf(other is not null, $"`{other}` does nothing for making vectors. Leave it out.");
        return ModelRegistry.VectorTrainer(this, inputs);
    }

    private bool IsUnused(DeclaredOption option) =>
        !Used.Contains(option.Property.Name) && option.Given(this) is not null;
}
