using Hmm.Features;
using Hmm.Models;
using Hmm.Models.Linear;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Linear;

/// <summary>The kinds of round that train a MEMM or CRF, as a packed round names them.</summary>
internal enum LinearPass : byte
{
    Size,
    Folds,
    Features,
    Gradient,
    Scales,
}

/// <summary>What every round knows from the options, and so need not pack.</summary>
internal sealed record LinearSettings(
    ModelKind Kind,
    TagMap? Map,
    FeatureFunction? Function,
    string? Column,
    float Margin
);

/// <summary>Counts the tokens, so that the corpus can be cut into folds.</summary>
internal sealed class SizeRound : Round
{
    public override Statistics Map(Shard shard, CancellationToken cancellation) => new Size { Tokens = shard.Tokens };

    public override Statistics ReadStatistics(Unpacker unpacker) => new Size { Tokens = unpacker.Value<long>() };

    public override void Pack(Packer packer) => packer.Value(LinearPass.Size);

    internal sealed class Size : Statistics
    {
        public long Tokens { get; set; }

        public override void Add(Statistics later) => Tokens += ((Size)later).Tokens;

        public override void Pack(Packer packer) => packer.Value(Tokens);
    }
}

internal sealed class FoldsRound(LinearSettings settings, long tokens) : Round
{
    public override Statistics Map(Shard shard, CancellationToken cancellation)
    {
        if (settings.Map is null)
        {
            TagSet.RequireFew(shard.Tags.Values, settings.Column);
        }

        return FoldCounts.Of(shard, tokens, settings.Map);
    }

    public override Statistics ReadStatistics(Unpacker unpacker) => FoldCounts.Unpack(unpacker);

    public override void Pack(Packer packer)
    {
        packer.Value(LinearPass.Folds);
        packer.Value(tokens);
    }
}

/// <summary>Takes a sample of the readings, for their scales. It holds the counts until those are known.</summary>
internal sealed class ScalesRound(FoldCounts folds) : Round
{
    private const double SampleRows = 40_000;

    public FoldCounts Folds => folds;

    public override Statistics Map(Shard shard, CancellationToken cancellation) =>
        new Excerpts.Taking(SampleRows / folds.Tokens).Map(shard, cancellation);

    public override Statistics ReadStatistics(Unpacker unpacker) => Excerpts.Unpack(unpacker);

    public override void Pack(Packer packer)
    {
        packer.Value(LinearPass.Scales);
        folds.Pack(packer);
    }
}

internal sealed class FeaturesRound(LinearSettings settings, Jackknife jackknife) : Round
{
    public Jackknife Jackknife => jackknife;

    public override Statistics Map(Shard shard, CancellationToken cancellation) =>
        FeatureCounts.Of(shard, jackknife, settings.Map, settings.Function, cancellation);

    public override Statistics ReadStatistics(Unpacker unpacker) => FeatureCounts.Unpack(unpacker);

    public override void AddStatistics(Statistics sum, Unpacker later) => ((FeatureCounts)sum).Add(later);

    public override void Pack(Packer packer)
    {
        packer.Value(LinearPass.Features);
        jackknife.Pack(packer);
    }
}

/// <summary>What is the same in every gradient round.</summary>
internal sealed record Problem(Jackknife Jackknife, FeatureIndex Index, WeightLayout Layout) : IPackable
{
    public static Problem Unpack(Unpacker unpacker, Func<Unpacker, Model> readModel, WordVectors? vectors)
    {
        var jackknife = Jackknife.Unpack(unpacker, readModel, vectors);
        var index = FeatureIndex.Unpack(unpacker, jackknife.Set);
        var layout = WeightLayout.Unpack(unpacker, jackknife.Tags.Count, index.Keys.Length);
        return new Problem(jackknife, index, layout);
    }

    public void Pack(Packer packer)
    {
        Jackknife.Pack(packer);
        Index.Pack(packer);
        Layout.Pack(packer);
    }
}

/// <summary>Finds the loss and its gradient at one point.</summary>
/// <param name="problem">
/// Left packed until it is needed, which for a worker that has its shards cached is never.
/// </param>
internal sealed class GradientRound(LinearSettings settings, Packed<Problem> problem, float[] weights) : Round
{
    private static readonly Pool<Backpropagation.Scratch> Scratches = new(() => new Backpropagation.Scratch());

    public Packed<Problem> Problem => problem;

    public float[] Weights => weights;

    public override Statistics Map(Shard shard, CancellationToken cancellation)
    {
        var (examples, layout) = shard.Derive(() => Prepare(shard, cancellation), prepared => prepared.Examples.Bytes);
        using var scratch = Scratches.Borrow();
        var network = new Backpropagation(examples, layout, weights, settings.Margin, scratch.Item);
        var transitions = LinearModel.TransitionsOf(layout, weights);
        LossPass pass =
            settings.Kind == ModelKind.Memm ? new MemmLoss(examples, layout, transitions, network)
            : layout.Tags <= LinearModel.MaxTagsForAll ? new DenseCrfLoss(examples, layout, transitions, network)
            : new SparseCrfLoss(examples, layout, transitions, network);
        return pass.Run(cancellation);
    }

    public override Statistics ReadStatistics(Unpacker unpacker) => Loss.Unpack(unpacker);

    public override void AddStatistics(Statistics sum, Unpacker later) => ((Loss)sum).Add(later);

    public override Round After(Round earlier) =>
        earlier is GradientRound same ? new GradientRound(settings, same.Problem, weights) : this;

    public override void Pack(Packer packer)
    {
        packer.Value(LinearPass.Gradient);
        packer.Array<float>(weights);
        problem.Pack(packer);
    }

    private Prepared Prepare(Shard shard, CancellationToken cancellation)
    {
        var (jackknife, index, layout) = problem.Value;
        var examples = Examples.Of(shard, jackknife, index, layout, settings.Map, settings.Function, cancellation);
        return new Prepared(examples, layout);
    }

    private sealed record Prepared(Examples Examples, WeightLayout Layout);
}
