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

    /// <summary>Stands first if it has a scale, where a kind would.</summary>
    private const byte HasScale = byte.MaxValue;

    public override ModelKind Kind => kind;

    public override TagSet States => field ??= Tags.WithStates(set.StatesPerTag);

    public override TagSet ShownStates => Tags;

    /// <summary>What every path's score is multiplied by, so that its probabilities mean what they say.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>The transitions as they were trained, with no scale and no mask.</summary>
    public Transitions Steps => field ??= TransitionsOf(layout, weights);

    /// <remarks>Tags are pruned by their scores as trained, and a scale brings those closer together.</remarks>
    public override bool PruningShows => Scale != 1;

    public override byte Family => Number;
    public override (string Heading, string Separator) Typical => ("strongest features", " | ");

    public override Vocabulary Words => stacked.Words;

    public override WordVectors? Vectors => stacked.Vectors;

    public override bool IsExtended =>
        base.IsExtended || Scale != 1 || set.IsExtended || set.States is StateModel { Model.Vectors: not null };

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
        new(layout.Tags, previous =>
            Array.ConvertAll(weights[layout.Transition(previous, 0)..layout.Transition(previous + 1, 0)], weight =>
                (double)weight
            )
        );

    /// <summary>Transitions as a lattice takes them: scaled, and only between states that agree.</summary>
    public static Transitions MovesOf(Transitions steps, TagSet tags, double scale)
    {
        var states = steps.Tags > tags.Count ? new SpanStates(tags) : null;
        return new(steps.Tags, previous =>
        {
            double[] row = (double[])steps.Row(previous).Clone();
            for (int state = 0; state < row.Length; state++)
            {
                row[state] = states?.MayFollow(previous, state) == false ? double.NegativeInfinity : scale * row[state];
            }

            return row;
        });
    }

    public static LinearModel Unpack(Unpacker unpacker, TagSet tags, Func<Unpacker, Model> readPart)
    {
        byte first = unpacker.Value<byte>();
        double scale = first == HasScale ? unpacker.Value<double>() : 1;
        var kind = (ModelKind)(first == HasScale ? unpacker.Value<byte>() : first);
        var set = FeatureSet.Unpack(unpacker, part => new StateModel(readPart(part)));
        var stacked = CountedModel.Unpack(unpacker, tags, set.Schema);
        Unpacker.Require(set.Vectors == VectorFeatures.Of(stacked.Vectors), "vectors");
        Unpacker.Require(
            set.StatesPerTag == 1 || (set.StatesPerTag == SpanStates.Each && kind == ModelKind.Crf),
            "states"
        );
        var index = FeatureIndex.Unpack(unpacker, set);
        var layout = WeightLayout.Unpack(unpacker, tags.Count * set.StatesPerTag, index.Keys.Length);
        float[] weights = unpacker.Array<float>(layout.Count);
        bool bounded = Array.TrueForAll(weights, weight => Math.Abs(weight) < 1e9);
        Unpacker.Require(kind is ModelKind.Memm or ModelKind.Crf && bounded && scale is > 0.01 and < 100, "weights");
        return new LinearModel(kind, set, stacked, index, layout, weights) { Scale = scale };
    }

    public override void Pack(Packer packer)
    {
        if (Scale != 1)
        {
            packer.Value(HasScale);
            packer.Value(Scale);
        }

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
            ? new LinearModel(kind, set, stacked, index, layout, weights) { Function = function, Scale = Scale }
            : base.With(function);

    /// <summary>The same model without the weights that are 0, and the features that have no other.</summary>
    public LinearModel Compact()
    {
        var (rows, kept, used) = (new WeightLayout.Builder(layout.Tags), new List<int>(), new int[layout.Width]);
        for (int feature = 0; feature < layout.Rows; feature++)
        {
            var (row, count) = (layout.Place(feature), 0);
            for (int place = row.Start; place < row.End; place++)
            {
                used[count] = layout.Columns[place];
                count += Branchless.Bit(weights[place] != 0 && used[count] < layout.Tags);
            }

            if (count > 0)
            {
                kept.Add(feature);
                rows.Add(used.AsSpan(0, count));
            }
        }

        var fewer = rows.Build();
        float[] moved = [.. weights.AsSpan(0, layout.Shared), .. new float[fewer.Count - layout.Shared]];
        float[] byTag = new float[layout.Width];
        for (int number = 0; number < kept.Count; number++)
        {
            Array.Clear(byTag);
            layout.Gather(layout.Place(kept[number]), weights, byTag);
            fewer.Scatter(fewer.Place(number), byTag, moved);
        }

        var features = FeatureIndex.Of(index.Values, index.Keys, [.. kept]);
        return new LinearModel(kind, set, stacked, features, fewer, moved) { Function = Function, Scale = Scale };
    }

    public override ParameterTables Tables() => new() { Weights = WeightTable.Of(this) };

    /// <remarks>Of the moves that a path can take between two tags' states, it gives the best.</remarks>
    public override double[] MovesFrom(int previous)
    {
        if (StatesPerTag == 1)
        {
            return Steps.Row(previous);
        }

        var states = new SpanStates(Tags);
        return
        [
            .. Enumerable
                .Range(0, Tags.Count + 1)
                .Select(tag => states.Of(tag).Max(state => Steps.Row(states.StateBefore(previous, tag))[state])),
        ];
    }

    protected override Transitions CreateTransitions() => MovesOf(Steps, Tags, Scale);
}
