using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Models.Linear;
using Hmm.Models.Markov;
using Hmm.Models.Readings;
using Hmm.Models.Tabular;
using Hmm.Training.Counted;
using Hmm.Training.Linear;
using Hmm.Training.Readings;
using Hmm.Training.Tabular;

namespace Hmm.Api;

/// <summary>Every family of models. Nothing outside a family's own folders knows of it but its entry here.</summary>
internal static class ModelRegistry
{
    public const ModelKind UsualKind = ModelKind.Trigram;

    private static ModelFamily[] families =
    [
        new(ReadingModel.Number, ReadingModel.Unpack)
        {
            Claims = TaggedReadings.IsWanted,
            Train = (options, _, inputs) => TaggedReadings.Trainer(options, options.Kind, inputs),
            Options = typeof(ITaggedReadingOptions),
            Learn = UntaggedReadings.For,
            FromJson = ReadingJson.Read,
        },
        new(
            BaselineModel.Number,
            (body, _, _) => BaselineModel.From(body.Bytes()),
            new NamedKind(ModelKind.Baseline, "baseline")
        )
        {
            Train = (options, _, inputs) => CountingTrainer.Baseline(options, inputs),
        },
        new(
            CountedModel.Number,
            CountedModel.Unpack,
            new(ModelKind.Bigram, "bigram"),
            new(ModelKind.Trigram, "trigram")
        )
        {
            Train = CountingTrainer.Smoothed,
            Options = typeof(ISmoothingOptions),
            Learn = CountedLearner.For,
        },
        new(TabularModel.Number, TabularModel.Unpack) { Learn = TabularLearner.For, FromJson = TabularModel.FromJson },
        new(
            LinearModel.Number,
            (body, tags, _) => LinearModel.Unpack(body, tags, UnpackPart),
            new(ModelKind.Memm, "memm"),
            new(ModelKind.Crf, "crf")
        )
        {
            Train = (options, kind, inputs) => new LinearTrainer(options, kind, inputs),
            Options = typeof(ILinearOptions),
            HasParts = true,
        },
    ];

    /// <summary>Those that were registered last come first.</summary>
    public static IReadOnlyList<ModelFamily> Families => families;

    public static IEnumerable<NamedKind> Kinds =>
        families.SelectMany(family => family.Kinds).OrderBy(named => named.Kind);

    public static void Register(ModelFamily family) =>
        families = Array.Exists(families, other => other.Number == family.Number)
            ? throw new ArgumentException($"There is a family {family.Number} already.", nameof(family))
            : [family, .. families];

    public static string NameOf(ModelKind kind) =>
        Kinds.FirstOrDefault(named => named.Kind == kind)?.Name ?? throw NoSuchKind();

    public static ModelKind KindNamed(string? name) =>
        Kinds.FirstOrDefault(named => named.Name.Equals(name, StringComparison.OrdinalIgnoreCase))?.Kind
        ?? throw NoSuchKind();

    /// <summary>The family that trains a kind.</summary>
    public static ModelFamily FamilyOf(ModelKind kind) =>
        Array.Find(families, family => family.Kinds.Any(named => named.Kind == kind)) ?? throw NoSuchKind();

    /// <summary>Reads a model file, or an HMM written as JSON. The model may go on using the bytes.</summary>
    public static Model Read(ReadOnlyMemory<byte> bytes, string name) =>
        !ModelFile.IsBinary(bytes.Span) && HmmJson.AsJson(bytes) is { } json
            ? HmmJson.Read(json, name, FromJson)
            : ModelFile.Read(bytes, name, Unpack);

    /// <summary>Reads what <see cref="ModelFile.Pack"/> wrote.</summary>
    public static Model Unpack(Unpacker unpacker) => Unpack(unpacker, isPart: false);

    private static Model FromJson(HmmDocument json) =>
        families.Select(family => family.FromJson?.Invoke(json)).OfType<Model>().First();

    private static Model UnpackPart(Unpacker unpacker) => Unpack(unpacker, isPart: true);

    private static Model Unpack(Unpacker unpacker, bool isPart)
    {
        byte number = unpacker.Value<byte>();
        var family = Array.Find(families, known => known.Number == number);
        Unpacker.Require(family is not null && !(isPart && family.HasParts), "kind");
        return family.Unpack(unpacker, TagSet.Unpack(unpacker), InputSchema.Unpack(unpacker));
    }

    private static OptionException NoSuchKind() =>
        new($"`kind` takes {string.Join(", ", Kinds.Select(named => named.Name))}.");
}
