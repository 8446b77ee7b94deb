using System.Text.Json.Serialization;
using Hmm.Training;
using Hmm.Training.Counting;
using Hmm.Training.Gradient;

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

    /// <summary>MEMM and CRF: the further input columns to read, numbered from 1.</summary>
    public IReadOnlyList<int>? Features { get; init; }

    /// <summary>MEMM and CRF: more feature templates, such as <c>lower[-1] suffix2[0]</c>.</summary>
    public IReadOnlyList<string>? Templates { get; init; }

    /// <summary>MEMM and CRF: named lists of words and phrases, membership of which is a feature.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? WordLists { get; init; }

    /// <summary>
    /// MEMM and CRF: an HMM, usually learnt from untagged text, whose states are features. The model keeps it.
    /// </summary>
    [JsonIgnore]
    public Tagger? StatesFrom { get; init; }

    /// <summary>
    /// MEMM and CRF: more features. After loading the model, give it this again with <see cref="Tagger.With"/>.
    /// </summary>
    [JsonIgnore]
    public FeatureFunction? FeatureFunction { get; init; }

    /// <summary>
    /// MEMM and CRF: the penalty on the sum of the weights' absolute values, which makes many of them 0.
    /// </summary>
    public double? L1 { get; init; }

    /// <summary>MEMM and CRF: the penalty on the sum of the weights' squares.</summary>
    public double? L2 { get; init; }

    /// <summary>
    /// MEMM and CRF: by how much training wants each right tag to win. 0 is plain conditional likelihood.
    /// </summary>
    public double? Margin { get; init; }

    internal override Tagger? FeatureStates => StatesFrom;

    private protected override Trainer Create(TrainingInputs inputs)
    {
        var kind = Kind ?? inputs.From?.Kind ?? ModelKind.Trigram;
        OptionException.ThrowIf(!Enum.IsDefined(kind), "There is no such --kind.");
        if (kind is ModelKind.Memm or ModelKind.Crf)
        {
            return new LinearTrainer(this, kind, inputs);
        }

        OptionException.ThrowIf(
            this
                is not
                {
                    Features: null or [],
                    Templates: null,
                    WordLists: null,
                    FeatureFunction: null,
                    L1: null,
                    L2: null,
                    Margin: null
                }
                || inputs.States is not null,
            "--features, --templates, --word-list, --states-from, --l1, --l2 and --margin are for --kind memm and crf."
        );
        return new CountingTrainer(this, kind, inputs);
    }
}
