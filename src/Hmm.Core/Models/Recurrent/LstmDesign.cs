using System.Numerics.Tensors;

namespace Hmm.Models.Recurrent;

/// <summary>All of an LSTM but its weights: what it reads, what it gives, and how large it is.</summary>
/// <remarks>A token's input is its embedding, its vector, a 1 for the bias, and the encoder's row.</remarks>
/// <param name="Features">The names of the rows of embeddings.</param>
/// <param name="Embedding">The numbers in such a row.</param>
/// <param name="Hidden">The cells in each direction.</param>
internal sealed record LstmDesign(
    TagSet Tags,
    InputSchema Schema,
    Vocabulary Words,
    Vocabulary Features,
    int Embedding,
    int Hidden
) : IPackable
{
    public const int MaxSize = 1024;

    /// <summary>The root mean square that a vector and an encoder's row are given, whatever made them.</summary>
    private const float InputSize = 0.7f;

    public WordVectors? Vectors { get; init; }

    public INetwork? Encoder { get; init; }

    /// <summary>The inputs that depend on the word alone.</summary>
    public Slice OwnInputs => new(0, Embedding + (Vectors?.Dimensions ?? 0) + 1);

    public Slice EncoderInputs => new(OwnInputs.End, Encoder?.Width ?? 0);

    public int Inputs => EncoderInputs.End;

    /// <summary>Reads what <see cref="Pack"/> wrote, which is neither the vectors nor the encoder.</summary>
    public static LstmDesign Unpack(Unpacker unpacker, TagSet tags, InputSchema schema)
    {
        var (words, features) = (Vocabulary.Unpack(unpacker), Vocabulary.Unpack(unpacker));
        var (embedding, hidden) = (unpacker.Value<int>(), unpacker.Value<int>());
        Unpacker.Require(IsSize(embedding) && IsSize(hidden), "table sizes");
        return new LstmDesign(tags, schema, words, features, embedding, hidden);

        static bool IsSize(int size) => size is > 0 and <= MaxSize && size % FloatMatrix.Block == 0;
    }

    /// <summary>Gives an encoder's row the same length whatever the encoder.</summary>
    public static void Normalise(ReadOnlySpan<float> row, Span<float> input) =>
        TensorPrimitives.Multiply(row, NormOf(row.Length) / (TensorPrimitives.Norm(row) + 1e-6f), input);

    public void Pack(Packer packer)
    {
        Words.Pack(packer);
        Features.Pack(packer);
        packer.Value(Embedding);
        packer.Value(Hidden);
    }

    /// <summary>One direction's columns, among the cells of both.</summary>
    public Slice CellsOf(int direction) => new(direction * Hidden, Hidden);

    public Slice GatesOf(int direction) => new(direction * Gates.Count * Hidden, Gates.Count * Hidden);

    /// <summary>Fills a word's <see cref="OwnInputs"/>.</summary>
    public void Embed(FloatMatrix embeddings, ReadOnlySpan<int> features, int vectorRow, Span<float> input)
    {
        var sum = input[..Embedding];
        sum.Clear();
        foreach (int feature in features)
        {
            if (feature >= 0)
            {
                TensorPrimitives.Add(sum, embeddings[feature], sum);
            }
        }

        Vectors?.Read(vectorRow, input.Slice(Embedding, Vectors.Dimensions), NormOf(Vectors.Dimensions));
        input[OwnInputs.End - 1] = 1;
    }

    private static float NormOf(int dimensions) => InputSize * MathF.Sqrt(dimensions);
}
