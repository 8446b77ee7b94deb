using System.Collections;
using System.Reflection;
using System.Text.Json.Serialization;
using Hmm.Api;
using Hmm.Training;
using Hmm.Training.Counted;
using Hmm.Training.Linear;
using Hmm.Training.Readings;
using Hmm.Training.Recurrent;
using Hmm.Training.Teaching;

namespace Hmm;

/// <summary>How to train on tagged sentences.</summary>
public sealed record TrainOptions
    : TrainingOptions, ISmoothingOptions, ILinearOptions, ITaggedReadingOptions, ILstmOptions, ITeachingOptions
{
    /// <summary>The kind of model: that of <see cref="TrainingOptions.From"/>, or else a trigram HMM.</summary>
    [Option("KIND", "The kind of model. A trigram HMM by default.")]
    public ModelKind? Kind { get; init; }

    /// <summary>The tag to train on in place of each tag of the corpus.</summary>
    [Option("FILE", "Train on other tags in place of the corpus's: tag<TAB>new tag.")]
    public IReadOnlyDictionary<string, string>? Map { get; init; }

    /// <summary>Textbook smoothing: what is added to every count. 0 gives plain maximum likelihood.</summary>
    [Option("K", "HMM: add K to every count, in place of interpolating.", Min = 0, Max = 1e9)]
    public double? AddK { get; init; }

    /// <summary>Textbook smoothing: the interpolation weights of the unigram, the bigram and the trigram.</summary>
    [Option("W1,W2[,W3]", "HMM: interpolate with these weights, the unigram's first.", Min = 0)]
    public IReadOnlyList<double>? Weights { get; init; }

    /// <summary>Replaces words seen fewer times than this, and unknown ones, by Bikel's word classes.</summary>
    [Option("N", "HMM: Bikel's classes for words seen fewer than N times, in place of suffixes.", Min = 1)]
    public int? WordClasses { get; init; }

    /// <summary>MEMM and CRF: the further input columns to read, numbered from 1.</summary>
    [Option("N,N", "MEMM, CRF: further input columns to read, such as the part of speech.", Min = 1)]
    public IReadOnlyList<int>? Features { get; init; }

    /// <summary>MEMM and CRF: more feature templates, such as <c>lower[-1] suffix2[0]</c>.</summary>
    [Option("FILE", "MEMM, CRF: more feature templates, one a line, such as lower[-1] suffix2[0].")]
    public IReadOnlyList<string>? Templates { get; init; }

    /// <summary>MEMM and CRF: named lists of words and phrases, membership of which is a feature.</summary>
    [Option("NAME=FILE", "MEMM, CRF: words or phrases, one a line, as a feature. May be repeated.", Entry = "wordList")]
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? WordLists { get; init; }

    /// <summary>
    /// MEMM and CRF: an HMM, usually learnt from untagged text, whose states are features. The model keeps it.
    /// </summary>
    [JsonIgnore]
    [Option("MODEL", "MEMM, CRF: an HMM learnt from untagged text, whose states are features.")]
    public Tagger? StatesFrom { get; init; }

    /// <summary>
    /// MEMM and CRF: more features. After loading the model, give it this again with <see cref="Tagger.With"/>.
    /// </summary>
    [JsonIgnore]
    public FeatureFunction? FeatureFunction { get; init; }

    /// <summary>
    /// MEMM and CRF: the penalty on the sum of the weights' absolute values, which makes many of them 0.
    /// </summary>
    [Option("X", "MEMM, CRF: the penalty on the weights' absolute values.", Min = 0, Max = 1e9)]
    public double? L1 { get; init; }

    /// <summary>MEMM and CRF: the penalty on the sum of the weights' squares.</summary>
    [Option("X", "MEMM, CRF: the penalty on the weights' squares.", Min = 0, Max = 1e9)]
    public double? L2 { get; init; }

    /// <summary>
    /// MEMM, CRF and LSTM: by how much training wants each right tag to win. 0 is plain conditional likelihood.
    /// </summary>
    [Option("X", "MEMM, CRF, LSTM: by how much each right tag is to win. 0 is plain likelihood.", Min = 0, Max = 20)]
    public double? Margin { get; init; }

    /// <summary>An HMM over readings: gives each tag a left-to-right chain of this many states.</summary>
    [Option("N", "Readings: give each tag a left-to-right chain of N states.", Min = 1, Max = TagSet.Limit)]
    public int? StatesPerTag { get; init; }

    /// <summary>LSTM: a frozen encoder, from <see cref="Tagger.ImportEncoder"/>. The model keeps it.</summary>
    [JsonIgnore]
    [Option("DIR", "LSTM: read words through this frozen encoder, a Hugging Face export in ONNX.")]
    public Tagger? Encoder { get; init; }

    /// <summary>LSTM: the cells in each direction, which are rounded up to a multiple of 16.</summary>
    [Option("N", "LSTM: the cells in each direction.", Min = 1, Max = 1024)]
    public int? Hidden { get; init; }

    /// <summary>LSTM: the share of its inputs and outputs that each step of training leaves out.</summary>
    [Option("X", "LSTM: the share of inputs and outputs that training leaves out.", Min = 0, Max = 0.9)]
    public double? Dropout { get; init; }

    /// <summary>LSTM: the size of the first steps of training. It falls to 0 by the last round.</summary>
    [Option("X", "LSTM: the size of the first steps. It falls to 0 by the last round.", Min = 0, Max = 1)]
    public double? LearningRate { get; init; }

    /// <summary>A model that tags <see cref="Untagged"/>, or that has tagged <see cref="ModelLabelled"/>.</summary>
    [JsonIgnore]
    [Option("MODEL", "A model that tags the `untagged` text, for the new one to learn from too.")]
    public Tagger? Teacher { get; init; }

    /// <summary>Raw text for the <see cref="Teacher"/> to tag. Any tags that it has are not read.</summary>
    [JsonIgnore]
    [Option("TEXT...", "Raw text for the `teacher` to tag.")]
    public Corpus? Untagged { get; init; }

    /// <summary>Text that a teacher has tagged already, in place of <see cref="Untagged"/>.</summary>
    [JsonIgnore]
    [Option("TEXT...", "Text that the `teacher` has tagged already, in place of `untagged`.")]
    public Corpus? ModelLabelled { get; init; }

    /// <summary>How many model-labelled sentences each gold one counts for. It grows with the text.</summary>
    [Option("N", "With a teacher: count each gold sentence N times. It grows with the text.", Min = 1, Max = 1000)]
    public int? GoldWeight { get; init; }

    internal static void RequireOneText(bool untagged, bool labelled) =>
        OptionException.ThrowIf(untagged && labelled, "Give `untagged` or `modelLabelled`, not both.");

    internal override (Corpus Sharded, TrainingInputs Inputs) Arrange(Corpus corpus, TrainingInputs inputs)
    {
        RequireOneText(Untagged is not null, ModelLabelled is not null);
        var text = Untagged ?? ModelLabelled;
        inputs = inputs with
        {
            States = StatesFrom?.Model,
            Encoder = Encoder?.Model.RequireEncoder(),
            Gold = text is null ? null : corpus.Input.Batches,
            Teacher = Teacher?.Model,
            TextIsLabelled = ModelLabelled is not null,
        };
        return (text ?? corpus, inputs);
    }

    private protected override Trainer Create(TrainingInputs inputs)
    {
        OptionException.ThrowIf(
            inputs.Gold is null && (inputs.Teacher is not null || GoldWeight is not null),
            (inputs.Teacher is null ? "`goldWeight`" : "`teacher`")
                + " needs some text. Give `untagged` or `modelLabelled`."
        );
        OptionException.ThrowIf(
            inputs is { Gold: not null, Teacher: null, TextIsLabelled: false },
            "`untagged` needs a `teacher` to tag it."
        );
        var student = CreateStudent(inputs);
        return inputs.Gold is null ? student : new TeachingTrainer(student, this, inputs, ModelRegistry.NameOf);
    }

    private Trainer CreateStudent(TrainingInputs inputs)
    {
        var asked = Kind ?? inputs.From?.Kind;
        var claimant = ModelRegistry.Families.FirstOrDefault(one => one.Claims?.Invoke(this, asked, inputs) == true);
        var kind = asked ?? ModelRegistry.UsualKind;
        OptionException.ThrowIf(
            Kind is null && claimant is null && !ModelRegistry.Kinds.Any(named => named.Kind == kind),
            "The `from` model cannot be trained further. To learn from it, give it as `teacher`."
        );
        var family = claimant ?? ModelRegistry.FamilyOf(kind);
        if (FamilyOptions().Concat(inputs.Given).FirstOrDefault(option => !family.Reads(option)) is { } name)
        {
            var kinds = ModelRegistry.Kinds.Where(named => ModelRegistry.FamilyOf(named.Kind).Reads(name));
            string names = string.Join(" and ", kinds.Select(named => named.Name));
            string words = claimant is null ? "" : ", and not for an HMM over readings";
            throw new OptionException($"`{DeclaredOption.NameOf(name)}` is for `kind` {names}{words}.");
        }

        if (Iterations is not null && !family.Reads(nameof(Iterations)))
        {
            inputs.Warn?.Invoke(
                $"`iterations` does nothing here: a {ModelRegistry.NameOf(kind)} model is counted once."
            );
        }

        return family.Train!(this, kind, inputs);
    }

    /// <summary>The options that were given for the family to read. Models and corpora come as inputs.</summary>
    private IEnumerable<string> FamilyOptions() =>
        GetType()
            .GetProperties(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly)
            .Where(own => own.GetValue(this) is not (null or false or ICollection { Count: 0 } or Tagger or Corpus))
            .Select(own => own.Name)
            .Where(name => name is not (nameof(Kind) or nameof(GoldWeight)));
}
