using System.Numerics.Tensors;

namespace Hmm.Training.Linear;

/// <summary>-log P(the right tags | the words) over a run of shards, and its gradient.</summary>
internal sealed class Loss(double value, float[] gradient) : Statistics
{
    private static readonly IdleArrays<float> Gradients = new();

    public double Value { get; private set; } = value;

    public float[] Gradient => gradient;

    /// <summary>Zeros, in the memory of a gradient that has been added to another if there is one.</summary>
    public static float[] NewGradient(int length) => Gradients.Take(length, length) ?? new float[length];

    public static void Recycle(float[] gradient) => Gradients.Return(gradient);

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

    public override void Recycle() => Recycle(gradient);
}
