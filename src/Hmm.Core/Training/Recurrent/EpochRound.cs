using Hmm.Models;
using Hmm.Models.Recurrent;

namespace Hmm.Training.Recurrent;

/// <summary>What every round knows from the options and the inputs, and so need not pack.</summary>
/// <param name="Encoder">It holds what this process has encoded so far.</param>
internal sealed record LstmSettings(ILstmOptions Options, WordVectors? Vectors, INetwork? Encoder)
{
    public TagMap? Map { get; } = TagMap.Of(Options.Map);

    public float Dropout => (float)(Options.Dropout ?? 0.35);

    public float LearningRate => (float)(Options.LearningRate ?? 0.004);

    public float Margin => (float)(Options.Margin ?? 0);
}

/// <summary>A pass in which every shard takes steps of its own from the same weights.</summary>
internal sealed class EpochRound(
    LstmSettings settings,
    Packed<LstmProblem> problem,
    int number,
    LstmWeights weights,
    float[] squares
) : Round
{
    private const float SpanMargin = 4;

    public LstmSettings Settings => settings;

    public Packed<LstmProblem> Problem => problem;

    /// <summary>How many such rounds came before it.</summary>
    public int Number => number;

    public LstmWeights Weights => weights;

    /// <summary>[feature]: the sum so far of the squares of its embedding's gradients.</summary>
    public float[] Squares => squares;

    public LstmDesign Design => problem.Value.Design with { Vectors = settings.Vectors, Encoder = settings.Encoder };

    /// <summary>Whether some text is held out. The last quarter of the rounds learns that too.</summary>
    public bool Calibrates => 4L * number < 3L * problem.Value.Rounds && problem.Value.Rounds >= 4;

    public static EpochRound Unpack(Unpacker unpacker, LstmSettings settings) =>
        new(
            settings,
            new Packed<LstmProblem>(unpacker, LstmProblem.Unpack),
            unpacker.Value<int>(),
            LstmWeights.Unpack(unpacker),
            unpacker.Array<float>()
        );

    public override void Pack(Packer packer)
    {
        packer.Flag(true);
        problem.Pack(packer);
        packer.Value(number);
        weights.Pack(packer);
        packer.Array<float>(squares);
    }

    /// <summary>The learning rate when a share of this round is done. It falls in a straight line to 0.</summary>
    public float RateAt(float share) => settings.LearningRate * (1 - ((number + share) / problem.Value.Rounds));

    /// <summary>[tag]: by how much it is to win. It pays to miss rare spans unless they weigh more.</summary>
    public float[] Margins()
    {
        var tags = problem.Value.Design.Tags;
        bool IsInSpan(string tag) => tags.Scheme != SpanScheme.None && SpanTag.Parse(tag) is { Role: not 'O' };
        return [.. tags.Names.Select(tag => settings.Margin + (IsInSpan(tag) ? SpanMargin : 0))];
    }

    public override Statistics Map(Shard shard, CancellationToken cancellation)
    {
        var examples = shard.Derive(() => new LstmExamples(shard, Design, settings.Map), made => made.Bytes);
        return new LocalSteps(this, shard, examples).Run(cancellation);
    }

    public override Statistics ReadStatistics(Unpacker unpacker) => WeightChanges.Unpack(unpacker);

    public override Round After(Round earlier) =>
        earlier is EpochRound same ? new EpochRound(same.Settings, same.Problem, number, weights, squares) : this;
}
