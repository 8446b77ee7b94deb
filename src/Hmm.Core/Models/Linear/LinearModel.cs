using Hmm.Features;
using Hmm.Models.Counted;

namespace Hmm.Models.Linear;

/// <summary>A MEMM or a CRF: a tag's score at a token is the sum of its weights for that token's features.</summary>
/// <param name="kind">Whether scores become probabilities step by step, or over the whole sentence.</param>
/// <param name="set">What it reads.</param>
/// <param name="stacked">A trigram HMM counted from the same corpus. Its tags are the model's.</param>
/// <param name="index">The features that have weights.</param>
/// <param name="layout">Where those lie.</param>
internal sealed class LinearModel(
    ModelKind kind,
    FeatureSet set,
    CountedModel stacked,
    FeatureIndex index,
    WeightLayout layout,
    float[] weights
) : Model(stacked.Tags, set.Schema)
{
    public const byte Number = 3;

    /// <summary>
    /// With more tags than this, a token may take only those that the stacked tagger thinks possible for its word.
    /// </summary>
    public const int MaxTagsForAll = 128;

    public override ModelKind Kind => kind;

    public override byte Family => Number;
    public override (string Heading, string Separator) Typical => ("strongest features", " | ");

    public override Vocabulary Words => stacked.Words;

    public override WordVectors? Vectors => stacked.Vectors;

    public override bool IsExtended => base.IsExtended || set.States is StateModel { Model.Vectors: not null };

    public FeatureSet Set => set;

    public CountedModel Stacked => stacked;

    public FeatureIndex Index => index;

    public WeightLayout Layout => layout;

    public float[] Weights => weights;

    /// <summary>
    /// The user's own features. A file cannot hold a function, so a loaded model has to be given it again.
    /// </summary>
    public FeatureFunction? Function { get; init; }

    public static Transitions TransitionsOf(WeightLayout layout, float[] weights) =>
        new(
            layout.Tags,
            previous =>
                Array.ConvertAll(
                    weights[layout.Transition(previous, 0)..layout.Transition(previous + 1, 0)],
                    weight => (double)weight
                )
        );

    public static LinearModel Unpack(Unpacker unpacker, TagSet tags, Func<Unpacker, Model> readPart)
    {
        var kind = (ModelKind)unpacker.Value<byte>();
        var set = FeatureSet.Unpack(unpacker, part => new StateModel(readPart(part)));
        var stacked = CountedModel.Unpack(unpacker, tags, set.Schema);
        Unpacker.Require(set.Vectors == VectorFeatures.Of(stacked.Vectors), "vectors");
        var index = FeatureIndex.Unpack(unpacker, set);
        var layout = WeightLayout.Unpack(unpacker, tags.Count, index.Keys.Length);
        float[] weights = unpacker.Array<float>(layout.Count);
        bool bounded = Array.TrueForAll(weights, weight => Math.Abs(weight) < 1e9);
        Unpacker.Require(kind is ModelKind.Memm or ModelKind.Crf && bounded, "weights");
        return new LinearModel(kind, set, stacked, index, layout, weights);
    }

    public override void Pack(Packer packer)
    {
        packer.Value((byte)kind);
        set.Pack(packer);
        stacked.Pack(packer);
        index.Pack(packer);
        layout.Pack(packer);
        packer.Array<float>(weights);
    }

    public override Scorer CreateScorer() => new LinearScorer(this);

    /// <summary>Makes what adds the weights of features, given their fingerprints, to scores.</summary>
    public GatherQueue CreateQueue() => new(index.Lookup, layout, weights);

    public override Model With(FeatureFunction function) =>
        set.HasFunction
            ? new LinearModel(kind, set, stacked, index, layout, weights) { Function = function }
            : base.With(function);

    /// <summary>The same model without the weights that are 0, and the features that have no other.</summary>
    public LinearModel Compact()
    {
        var kept = Enumerable
            .Range(0, layout.Rows)
            .Select(feature =>
                (
                    Feature: feature,
                    Tags: layout.Row(feature).Where(w => weights[w.Place] != 0).Select(w => w.Tag).ToArray()
                )
            )
            .Where(row => row.Tags.Length > 0)
            .ToList();
        var fewer = WeightLayout.For(Tags.Count, kept.Select(row => row.Tags));
        float[] moved = [.. weights.AsSpan(0, layout.Shared), .. new float[fewer.Count - layout.Shared]];
        float[] byTag = new float[layout.Width];
        foreach (var (number, row) in kept.Index())
        {
            Array.Clear(byTag);
            layout.Gather(layout.Place(row.Feature), weights, byTag);
            fewer.Scatter(fewer.Place(number), byTag, moved);
        }

        var features = FeatureIndex.Of(index.Values, kept.Select(row => index.Keys[row.Feature]));
        return new LinearModel(kind, set, stacked, features, fewer, moved) { Function = Function };
    }

    public override ParameterTables Tables()
    {
        var all = Enumerable.Range(0, Tags.Count);
        var moves =
            from previous in all.Append(Tags.Count)
            from tag in all
            select new WeightRow(
                $"previous={Tags.NameOrBoundary(previous) ?? "⟨start⟩"}",
                Tags.Names[tag],
                weights[layout.Transition(previous, tag)]
            );
        var shared = all.SelectMany(tag =>
            Enumerable
                .Range(0, WordTypes.BestKnown + 1)
                .Select(level => new WeightRow($"⟨hint {level}⟩", Tags.Names[tag], weights[layout.Hint(level)]))
                .Append(new WeightRow("⟨guessed⟩", Tags.Names[tag], weights[layout.Agreement]))
                .Append(new WeightRow("next=⟨end⟩", Tags.Names[tag], weights[layout.Transition(tag, Tags.Count)]))
        );
        var features =
            from feature in Enumerable.Range(0, layout.Rows)
            let name = set.Name(index.Keys[feature], index.Values)
            from weight in layout.Row(feature)
            select new WeightRow(name, Tags.Names[weight.Tag], weights[weight.Place]);
        return new ParameterTables { Weights = moves.Concat(shared).Concat(features).Where(row => row.Weight != 0) };
    }

    protected override Transitions CreateTransitions() => TransitionsOf(layout, weights);
}
