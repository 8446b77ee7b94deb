using System.Numerics.Tensors;

namespace Hmm.Training.Linear;

/// <summary>One of the passes that bring the weights near their optimum, where L-BFGS then starts.</summary>
/// <remarks>
/// Every shard takes steps of its own from the same weights. Each weight then moves by the mean change of the shards
/// that changed it, and is shrunk by the penalties.
/// </remarks>
/// <param name="number">How many such passes came before it.</param>
internal sealed class StochasticRound(LinearSettings settings, Packed<Problem> problem, float[] weights, int number)
    : Round
{
    /// <summary>The first learning rate times the number of templates, since each moves a token's scores.</summary>
    private const float TotalRate = 29;

    private const float Momentum = 0.6f;

    public Packed<Problem> Problem => problem;

    public int Number => number;

    /// <summary>How many passes there are.</summary>
    public int Count => Holding + 6;

    /// <summary>So many passes hold some text out. The next one first scores it, and the rest learn it too.</summary>
    /// <remarks>A small corpus gives few steps a pass, so it takes more to be near enough the optimum to tell.</remarks>
    private int Holding => (int)Math.Clamp(400_000 / problem.Value.Jackknife.Tokens, 4, 14);

    public override bool DerivesMuch => true;

    /// <summary>Whether the weights that it leads to are to be scored, and so must not be carried further.</summary>
    public bool Settles => number + 1 == Holding || number + 1 == Count;

    public override Statistics Map(Shard shard, CancellationToken cancellation)
    {
        var examples = Examples.Of(shard, () => problem.Value.Jackknife, settings, cancellation);
        var (lists, moved) = (examples.Features.Weights(problem), Copy(weights));
        var changes = new Changes(Loss.NewGradient(2 * weights.Length), new Calibration());
        using var scratch = Scratch.Borrow();
        if (number == Holding)
        {
            var plain = new StochasticSteps(examples, lists, weights, new float[lists.Layout.Tags], [], scratch.Item);
            changes.Calibration.Add(HeldOutText.Measure(settings.Kind, plain));
        }

        var groups = StepGroups.Of(examples, number < Holding ? examples.Learnt : examples.Groups.Count);
        new Random(unchecked((int)((shard.FirstToken * 7919) + number))).Shuffle(groups);
        float[] margins = settings.Margins(examples.Tags, examples.StatesPerTag);
        var steps = new StochasticSteps(examples, lists, moved, margins, problem.Value.Scales, scratch.Item);
        steps.Run(LossPass.For(settings.Kind, steps), groups, RateAt, cancellation);
        var made = changes.Sums.AsSpan(0, weights.Length);
        TensorPrimitives.Subtract<float>(moved, weights, made);
        for (int i = 0; i < made.Length; i++)
        {
            changes.Sums[made.Length + i] = Branchless.Bit(made[i] != 0);
        }

        return changes;
    }

    /// <summary>The weights that the pass leads to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Apply(Changes changes)
    {
        var (l1, l2) = (settings.L1, settings.L2);
        var (next, scales, sums, rate) = (new float[weights.Length], problem.Value.Scales, changes.Sums, RateAt(0.5f));
        for (int i = 0; i < next.Length; i++)
        {
            float share = 1 / float.MaxNative(1, sums[next.Length + i]);
            float moved = weights[i] + (share * sums[i]);
            float step = share * rate * scales[i];
            next[i] = float.CopySign(float.MaxNative(0, Math.Abs(moved) - (step * l1)), moved) / (1 + (2 * step * l2));
        }

        return next;
    }

    /// <summary>Carries the weights on the way that a pass took them (Nesterov's momentum), but not past 0.</summary>
    /// <param name="before">What the pass before led to; empty if there was none.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Carry(float[] before, float[] after)
    {
        float[] next = Copy(after);
        for (int i = 0; i < before.Length; i++)
        {
            float carried = after[i] + (Momentum * (after[i] - before[i]));
            next[i] = carried * Branchless.Bit(carried * after[i] > 0);
        }

        return next;
    }

    public override Statistics ReadStatistics(Unpacker unpacker)
    {
        var changes = new Changes(Loss.NewGradient(2 * weights.Length), new Calibration());
        AddStatistics(changes, unpacker);
        return changes;
    }

    public override void AddStatistics(Statistics sum, Unpacker later)
    {
        NonZeros.AddTo(((Changes)sum).Sums, later);
        ((Changes)sum).Calibration.Add(Calibration.Unpack(later));
    }

    public override Round After(Round earlier) =>
        earlier is StochasticRound same ? new StochasticRound(settings, same.Problem, weights, number) : this;

    public override void Pack(Packer packer)
    {
        packer.Value(LinearPass.Stochastic);
        packer.Array<float>(weights);
        problem.Pack(packer);
        packer.Value(number);
    }

    private static float[] Copy(float[] weights)
    {
        float[] copy = HugePages.Uncleared<float>(weights.Length);
        weights.CopyTo(copy, 0);
        return copy;
    }

    /// <summary>The learning rate when a share of this pass is done.</summary>
    /// <remarks>It falls to 0 by the time the held-out text is scored, and from a lower start to 0 again.</remarks>
    private float RateAt(float share) =>
        TotalRate
        / problem.Value.Jackknife.Set.Templates.Count
        * (number < Holding ? 1 - ((number + share) / Holding) : 0.6f * (Count - number - share) / (Count - Holding));

    /// <param name="sums">The sum of the changes to each weight, and then how many shards made one.</param>
    internal sealed class Changes(float[] sums, Calibration calibration) : Statistics
    {
        public float[] Sums => sums;

        public Calibration Calibration => calibration;

        public override void Add(Statistics later)
        {
            TensorPrimitives.Add<float>(sums, ((Changes)later).Sums, sums);
            calibration.Add(((Changes)later).Calibration);
            later.Recycle();
        }

        public override void Recycle() => Loss.Recycle(sums);

        public override void Pack(Packer packer)
        {
            NonZeros.Pack(sums, packer);
            calibration.Pack(packer);
        }
    }
}
