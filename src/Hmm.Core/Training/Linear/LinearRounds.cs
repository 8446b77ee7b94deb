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
    Stochastic,
}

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

    public override bool DerivesMuch => true;

    public override Statistics Map(Shard shard, CancellationToken cancellation) =>
        FeatureCounts.Of(Examples.Of(shard, () => jackknife, settings, cancellation));

    public override Statistics ReadStatistics(Unpacker unpacker) => FeatureCounts.Unpack(unpacker);

    public override void Pack(Packer packer)
    {
        packer.Value(LinearPass.Features);
        jackknife.Pack(packer);
    }
}

/// <summary>What is the same in every gradient round.</summary>
/// <param name="Scales">How far each weight may move, beside the others.</param>
internal sealed record Problem(Jackknife Jackknife, FeatureIndex Index, WeightLayout Layout, float[] Scales) : IPackable
{
    public static Problem Unpack(Unpacker unpacker, Func<Unpacker, Model> readModel, WordVectors? vectors)
    {
        var jackknife = Jackknife.Unpack(unpacker, readModel, vectors);
        var index = FeatureIndex.Unpack(unpacker, jackknife.Set);
        var layout = WeightLayout.Unpack(unpacker, jackknife.States, index.Keys.Length);
        return new Problem(jackknife, index, layout, unpacker.Array<float>(layout.Count));
    }

    public void Pack(Packer packer)
    {
        Jackknife.Pack(packer);
        Index.Pack(packer);
        Layout.Pack(packer);
        packer.Array<float>(Scales);
    }
}

/// <summary>Finds the loss and its gradient at one point.</summary>
/// <param name="problem">
/// Left packed until it is needed, which for a worker that has its shards cached is never.
/// </param>
internal sealed class GradientRound(LinearSettings settings, Packed<Problem> problem, float[] weights) : Round
{
    public Packed<Problem> Problem => problem;

    public float[] Weights => weights;

    public override bool DerivesMuch => true;

    public override Statistics Map(Shard shard, CancellationToken cancellation)
    {
        var examples = Examples.Of(shard, () => problem.Value.Jackknife, settings, cancellation);
        using var scratch = Scratch.Borrow();
        var lists = examples.Features.Weights(problem);
        var network = new Backpropagation(
            examples,
            lists,
            weights,
            settings.Margins(examples.Tags, examples.StatesPerTag),
            scratch.Item
        );
        var pass = LossPass.For(settings.Kind, network);
        double loss = pass.Sum(examples.Groups, cancellation);
        float[] gradient = network.Finish();
        pass.TakeTransitions(gradient);
        return new Loss(loss, gradient);
    }

    public override Statistics ReadStatistics(Unpacker unpacker) => Loss.Unpack(unpacker);

    public override void AddStatistics(Statistics sum, Unpacker later) => ((Loss)sum).Add(later);

    public override Round After(Round earlier) =>
        (earlier as GradientRound)?.Problem is { } same ? new GradientRound(settings, same, weights)
        : earlier is StochasticRound start ? new GradientRound(settings, start.Problem, weights)
        : this;

    public override void Pack(Packer packer)
    {
        packer.Value(LinearPass.Gradient);
        packer.Array<float>(weights);
        problem.Pack(packer);
    }
}
