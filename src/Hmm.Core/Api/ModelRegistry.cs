using System.Runtime.InteropServices;
using Hmm.Formats.Sources;
using Hmm.Formats.Vectors;
using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Models.Embedded;
using Hmm.Models.Linear;
using Hmm.Models.Markov;
using Hmm.Models.Networks;
using Hmm.Models.Readings;
using Hmm.Models.Recurrent;
using Hmm.Models.Tabular;
using Hmm.Models.Vectors;
using Hmm.Training;
using Hmm.Training.Counted;
using Hmm.Training.Embedded;
using Hmm.Training.Linear;
using Hmm.Training.Readings;
using Hmm.Training.Recurrent;
using Hmm.Training.Tabular;
using Hmm.Training.Vectors;

namespace Hmm.Api;

/// <summary>Every family of models. Nothing outside a family's own folders knows of it but its entry here.</summary>
internal static class ModelRegistry
{
    public const ModelKind UsualKind = ModelKind.Trigram;

    private static Entry[] entries =
    [
        new(ReadingModel.Number, () => new(ReadingModel.Unpack)
        {
            Claims = TaggedReadings.IsWanted,
            Train = (options, _, inputs) => TaggedReadings.Trainer(options, options.Kind, inputs),
            Options = typeof(ITaggedReadingOptions),
            Learn = UntaggedReadings.For,
            FromJson = ReadingJson.Read,
        }),
        new(BaselineModel.Number, () => new((body, _, _) => BaselineModel.From(body.Bytes()))
        {
            Kinds = [new(ModelKind.Baseline, "baseline")],
            Train = (options, _, inputs) => CountingTrainer.Baseline(options, inputs),
        }),
        new(CountedModel.Number, () => new(CountedModel.Unpack)
        {
            Kinds = [new(ModelKind.Bigram, "bigram"), new(ModelKind.Trigram, "trigram")],
            Train = CountingTrainer.Smoothed,
            Options = typeof(ISmoothingOptions),
            Learn = CountedLearner.For,
            Takes = ModelInputs.Vectors,
        }),
        new(EmbeddedModel.Number, () => new(EmbeddedModel.Unpack)
        {
            Learn = EmbeddedLearner.For,
            Takes = ModelInputs.Vectors,
        }),
        new(TabularModel.Number, () => new(TabularModel.Unpack)
        {
            Learn = TabularLearner.For,
            FromJson = TabularModel.FromJson,
        }),
        new(LinearModel.Number, () => new((body, tags, _) => LinearModel.Unpack(body, tags, UnpackPart))
        {
            Kinds = [new(ModelKind.Memm, "memm"), new(ModelKind.Crf, "crf")],
            Train = (options, kind, inputs) => new LinearTrainer(options, kind, inputs),
            Options = typeof(ILinearOptions),
            Takes = ModelInputs.StatesFrom | ModelInputs.Vectors,
        }),
        new(VectorModel.Number, () => new((body, tags, _) => VectorModel.Unpack(body, tags))
        {
            Kinds = [new(ModelKind.Vectors, "vectors")],
        }),
        new(ClassifierModel.Number, () => new((body, tags, _) => ClassifierModel.Unpack(body, tags))
        {
            Kinds = [new(ModelKind.Network, "network")],
        }),
        new(LstmModel.Number, () => new(LstmModel.Unpack)
        {
            Kinds = [new(ModelKind.Lstm, "lstm")],
            Train = (options, _, inputs) => new LstmTrainer(options, inputs),
            Options = typeof(ILstmOptions),
            Takes = ModelInputs.Vectors | ModelInputs.Encoder,
        }),
        new(EncoderModel.Number, () => new((body, _, _) => new EncoderModel(NetworkRuntime.Installed.Unpack(body)))
        {
            Kinds = [new(ModelKind.Encoder, "encoder")],
        }),
    ];

    /// <summary>Those that were registered last come first.</summary>
    public static IEnumerable<ModelFamily> Families => entries.Select(entry => entry.Family);

    /// <summary>The kinds that can be trained on tagged sentences.</summary>
    public static IEnumerable<NamedKind> Kinds =>
        Families.SelectMany(family => family.Train is null ? [] : family.Kinds).OrderBy(named => named.Kind);

    public static void Register(byte number, ModelFamily family) =>
        entries = Array.Exists(entries, other => other.Number == number)
            ? throw new ArgumentException($"There is a family {number} already.", nameof(number))
            : [new(number, () => family), .. entries];

    public static string NameOf(ModelKind kind) =>
        Families.SelectMany(family => family.Kinds).FirstOrDefault(named => named.Kind == kind)?.Name
        ?? throw NoSuchKind();

    public static ModelKind KindNamed(string? name) =>
        Kinds.FirstOrDefault(named => named.Name.Equals(name, StringComparison.OrdinalIgnoreCase))?.Kind
        ?? throw NoSuchKind();

    /// <summary>The family that trains a kind.</summary>
    public static ModelFamily FamilyOf(ModelKind kind) =>
        Families.FirstOrDefault(family => family.Train is not null && family.Kinds.Any(named => named.Kind == kind))
        ?? throw NoSuchKind();

    public static Trainer VectorTrainer(IVectorOptions options, TrainingInputs inputs) =>
        new VectorTrainer(options, inputs);

    public static Model Import(string folder, SpanScheme? scheme) => ClassifierModel.Import(folder, scheme);

    public static Model ImportEncoder(string folder) => new EncoderModel(NetworkRuntime.Installed.OpenEncoder(folder));

    /// <summary>Reads a model file, an HMM in JSON, or vectors as text. The model may go on using the bytes.</summary>
    public static Model Read(ReadOnlyMemory<byte> bytes, string name) =>
        (ModelFile.IsBinary(bytes.Span) ? null : ReadText(bytes, name)) ?? ModelFile.Read(bytes, name, Unpack);

    /// <summary>Reads a model file with vectors, or a text file of them, which may be too large to hold.</summary>
    public static Model ReadVectors(CorpusFile file)
    {
        using var source = file.Open();
        var peeked = new PeekedStream(source, live: false);
        var model = ModelFile.IsBinary(peeked.Head)
            ? ModelFile.Read(InputFile.ReadAll(peeked), file.Name, Unpack)
            : VectorTables.Import(VectorFile.Read(file with { Open = () => peeked }));
        return model.Vectors is not null
            ? model
            : throw new HmmException($"{file.Name}: this model has no word vectors. {VectorReader.Expected}");
    }

    /// <summary>Reads what <see cref="ModelFile.Pack"/> wrote.</summary>
    public static Model Unpack(Unpacker unpacker) => Unpack(unpacker, isPart: false);

    private static Model? ReadText(ReadOnlyMemory<byte> bytes, string name) =>
        HmmJson.AsJson(bytes) is { } json ? HmmJson.Read(json, name, FromJson)
        : MemoryMarshal.TryGetArray(bytes, out var held)
        && new CorpusFile(name, () => new MemoryStream(held.Array!, held.Offset, held.Count)) is var file
        && VectorFile.Recognises(file)
            ? ReadVectors(file)
        : null;

    private static Model FromJson(HmmDocument json) =>
        Families.Select(family => family.FromJson?.Invoke(json)).OfType<Model>().First();

    private static Model UnpackPart(Unpacker unpacker) => Unpack(unpacker, isPart: true);

    private static Model Unpack(Unpacker unpacker, bool isPart)
    {
        byte number = unpacker.Value<byte>();
        var family = Array.Find(entries, known => known.Number == number)?.Family;
        Unpacker.Require(family is not null && !(isPart && family.HasParts), "kind");
        return family.Unpack(unpacker, TagSet.Unpack(unpacker), InputSchema.Unpack(unpacker));
    }

    private static OptionException NoSuchKind() =>
        new($"`kind` takes {string.Join(", ", Kinds.Select(named => named.Name))}.");

    /// <summary>A family is made when it is first needed, so that a model loads no other family's code.</summary>
    /// <param name="Number">Its number in the model file, which is for ever.</param>
    private sealed record Entry(byte Number, Func<ModelFamily> Make)
    {
        public ModelFamily Family => field ??= Make();
    }
}
