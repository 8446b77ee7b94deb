using Hmm.Features;

namespace Hmm.Models.Linear;

/// <summary>The weights of <see cref="VectorFeatures"/> as [dimension, side, tag]; or their gradient.</summary>
/// <remarks>It holds scratch memory, so each thread has its own.</remarks>
/// <param name="rows">Each feature's number in the layout, or -1 if it has no weights.</param>
internal sealed class VectorWeights(WordVectors vectors, WeightLayout layout, int[] rows)
{
    private readonly int[] places = WeightedRows.Places(vectors.Dimensions, WindowRows.Sides * layout.Width);
    private readonly float[] vector = new float[vectors.Dimensions];

    public RealWeights Weights { get; } = new(layout, rows);

    public static int[] RowsOf(FeatureSet set, FeatureIndex index) =>
        Array.ConvertAll(set.Vectors?.Keys(index.Values.Find) ?? [], index.Find);

    public VectorWeights From(float[] weights)
    {
        Weights.From(weights);
        return this;
    }

    /// <summary>scores[side, tag] += what a word adds from the left, the middle and the right.</summary>
    public void Score(int row, Span<float> scores)
    {
        vectors.Read(row, vector, VectorFeatures.Length);
        WeightedRows.Gather(vector, places, Weights.Table, scores);
    }

    /// <summary>table += a word's vector ⊗ errors[side, tag].</summary>
    public void Accumulate(int row, ReadOnlySpan<float> errors)
    {
        vectors.Read(row, vector, VectorFeatures.Length);
        WeightedRows.Scatter(vector, places, errors, Weights.Table);
    }
}
