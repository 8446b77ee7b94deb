using System.Numerics.Tensors;
using Hmm.Models.Recurrent;

namespace Hmm.Training.Recurrent;

/// <summary>How far some shards have moved their copies of the weights, each counted once for each token.</summary>
internal sealed class WeightChanges(LstmWeights sum) : Statistics
{
    public LstmWeights Sum => sum;

    /// <summary>[feature]: the tokens of the shards that used its embedding.</summary>
    public float[] Users { get; private init; } = new float[sum.Embeddings.Rows];

    /// <summary>[feature]: what its gradients add to AdaGrad's sum.</summary>
    public float[] Squares { get; private init; } = new float[sum.Embeddings.Rows];

    public Calibration Calibration { get; private init; } = new();

    public double Loss { get; set; }

    public long Tokens { get; private set; }

    /// <summary>How many of the shards took a step.</summary>
    public int Shards { get; private set; }

    public static WeightChanges Unpack(Unpacker unpacker) =>
        new(LstmWeights.Unpack(unpacker))
        {
            Users = unpacker.Array<float>(),
            Squares = unpacker.Array<float>(),
            Calibration = Calibration.Unpack(unpacker),
            Loss = unpacker.Value<double>(),
            Tokens = unpacker.Value<long>(),
            Shards = unpacker.Value<int>(),
        };

    public override void Pack(Packer packer)
    {
        sum.Pack(packer);
        packer.Array<float>(Users);
        packer.Array<float>(Squares);
        Calibration.Pack(packer);
        packer.Value(Loss);
        packer.Value(Tokens);
        packer.Value(Shards);
    }

    /// <summary>Turns one shard's weights, and its marks on the features that it used, into its share.</summary>
    public WeightChanges Since(LstmWeights start, int tokens)
    {
        foreach (var (own, first) in sum.Tables.Zip(start.Tables))
        {
            TensorPrimitives.Subtract<float>(own.All, first.All, own.All);
            TensorPrimitives.Multiply(own.All, tokens, own.All);
        }

        TensorPrimitives.Multiply(Users, tokens, Users);
        (Tokens, Shards) = (tokens, Math.Sign(tokens));
        return this;
    }

    public override void Add(Statistics later)
    {
        var other = (WeightChanges)later;
        foreach (var (own, more) in sum.Tables.Zip(other.Sum.Tables))
        {
            TensorPrimitives.Add<float>(own.All, more.All, own.All);
        }

        TensorPrimitives.Add<float>(Users, other.Users, Users);
        TensorPrimitives.Add<float>(Squares, other.Squares, Squares);
        Calibration.Add(other.Calibration);
        (Loss, Tokens, Shards) = (Loss + other.Loss, Tokens + other.Tokens, Shards + other.Shards);
    }

    /// <summary>Takes the shards' mean step, an embedding's over its users. That uses the changes up.</summary>
    /// <remarks>Their steps partly cancel, so the dense weights go further than the mean: up to twice as far.</remarks>
    public LstmWeights Average(LstmWeights start)
    {
        float stride = 2 - (1f / Math.Max(1, Shards));
        foreach (var (own, first) in sum.Dense.Zip(start.Dense))
        {
            TensorPrimitives.MultiplyAdd(own.All, stride / Math.Max(1, Tokens), first.All, own.All);
        }

        for (int feature = 0; feature < Users.Length; feature++)
        {
            var row = sum.Embeddings[feature];
            TensorPrimitives.MultiplyAdd(row, 1 / Math.Max(1, Users[feature]), start.Embeddings[feature], row);
        }

        return sum;
    }
}
