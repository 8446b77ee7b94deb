using System.Numerics.Tensors;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>-log P(the right tags | the words) over a run of shards, and its gradient.</summary>
internal sealed class Loss(double value, float[] gradient) : Statistics
{
    private static readonly IdleArrays<float> Gradients = new();

    public double Value { get; private set; } = value;

    public float[] Gradient => gradient;

    /// <summary>Zeros, in the memory of a gradient that has been added to another if there is one.</summary>
    public static float[] NewGradient(int length) => Gradients.Take(length, length) ?? new float[length];

    public static Loss Unpack(Unpacker unpacker)
    {
        var loss = new Loss(unpacker.Value<double>(), NewGradient(unpacker.Value<int>()));
        NonZeros.AddTo(loss.Gradient, unpacker);
        return loss;
    }

    /// <remarks>A shard has few of the features, so most of its gradient is 0.</remarks>
    public override void Pack(Packer packer)
    {
        packer.Value(Value);
        packer.Value(gradient.Length);
        NonZeros.Pack(gradient, packer);
    }

    public override void Add(Statistics later)
    {
        Value += ((Loss)later).Value;
        TensorPrimitives.Add<float>(gradient, ((Loss)later).Gradient, gradient);
        later.Recycle();
    }

    public void Add(Unpacker later)
    {
        Value += later.Value<double>();
        Unpacker.Require(later.Value<int>() == gradient.Length, "table sizes");
        NonZeros.AddTo(gradient, later);
    }

    public override void Recycle() => Gradients.Return(gradient);
}

/// <summary>Works out one shard's <see cref="Loss"/>. Its kinds differ in how scores become probabilities.</summary>
internal abstract class LossPass(
    Examples examples,
    WeightLayout layout,
    Transitions transitions,
    Backpropagation network
)
{
    protected Examples Examples => examples;

    protected int Tags => layout.Tags;

    protected int Width => layout.Width;

    protected Transitions Transitions => transitions;

    protected Backpropagation Network => network;

    /// <summary>[previous, tag]: how often the model expects each step, less how often it was taken.</summary>
    protected Matrix TransitionErrors { get; } = new(layout.Tags + 1, layout.Tags + 1);

    public Loss Run(CancellationToken cancellation)
    {
        double loss = Sum(cancellation);
        float[] gradient = network.Finish();
        for (int previous = 0; previous <= Tags; previous++)
        {
            var row = gradient.AsSpan(layout.Transition(previous, 0));
            TensorPrimitives.ConvertTruncating<double, float>(TransitionErrors[previous], row);
        }

        return new Loss(loss, gradient);
    }

    /// <summary>Backpropagates every token, counts every step, and returns the loss.</summary>
    protected abstract double Sum(CancellationToken cancellation);

    /// <summary>Counts the transitions of a sentence's right path as taken.</summary>
    /// <returns>Their score.</returns>
    protected double TakeGoldTransitions(Slice sentence, bool stop)
    {
        double score = 0;
        for (int i = sentence.Start, previous = Tags; i < sentence.End + (stop ? 1 : 0); i++)
        {
            int tag = i < sentence.End ? examples.Tokens[i].Gold : Tags;
            score += transitions.Row(previous)[tag];
            TransitionErrors[previous, tag]--;
            previous = tag;
        }

        return score;
    }

    /// <summary>
    /// The tags that a token may take, with their scores: all, or in a large tag set the hinted and the right one.
    /// </summary>
    protected Span<Candidate> Candidates(in Examples.Example token, ReadOnlySpan<float> scores, Span<Candidate> room)
    {
        int count = 0;
        bool all = Tags <= LinearModel.MaxTagsForAll;
        for (; all && count < Tags; count++)
        {
            room[count] = new Candidate(count, 0, scores[count]);
        }

        bool hasGold = all;
        foreach (var hint in all ? default : examples.Hints(examples.Types[token.Type]))
        {
            room[count++] = new Candidate(hint.Tag, 0, scores[hint.Tag]);
            hasGold |= hint.Tag == token.Gold;
        }

        if (!hasGold)
        {
            room[count++] = new Candidate(token.Gold, 0, scores[token.Gold]);
        }

        return room[..count];
    }
}
