using Hmm.Training;
using Hmm.Training.Counting;

namespace Hmm;

/// <summary>How to train on tagged sentences.</summary>
public sealed record TrainOptions : TrainingOptions
{
    /// <summary>The kind of model: that of <see cref="TrainingOptions.From"/>, or else a trigram HMM.</summary>
    public ModelKind? Kind { get; init; }

    /// <summary>The tag to train on in place of each tag of the corpus.</summary>
    public IReadOnlyDictionary<string, string>? Map { get; init; }

    /// <summary>Textbook smoothing: what is added to every count. 0 gives plain maximum likelihood.</summary>
    public double? AddK { get; init; }

    /// <summary>Textbook smoothing: the interpolation weights of the unigram, the bigram and the trigram.</summary>
    public IReadOnlyList<double>? Weights { get; init; }

    /// <summary>Replaces words seen fewer times than this, and unknown ones, by Bikel's word classes.</summary>
    public int? WordClasses { get; init; }

    private protected override Trainer Create(TrainingInputs inputs)
    {
        var kind = Kind ?? inputs.From?.Kind ?? ModelKind.Trigram;
        OptionException.ThrowIf(!Enum.IsDefined(kind), "There is no such --kind.");
        return new CountingTrainer(this, kind, inputs);
    }
}
