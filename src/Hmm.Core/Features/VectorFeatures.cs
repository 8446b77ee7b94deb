using System.Text;

namespace Hmm.Features;

/// <summary>What a feature set reads of word vectors. The vectors themselves are in the stacked tagger.</summary>
/// <remarks>Each dimension of a token's vector, and of those on either side, is a feature with a real value.</remarks>
/// <param name="Grains">How many attributes <c>clusterN</c> there are.</param>
internal sealed record VectorFeatures(int Dimensions, int Grains)
{
    /// <summary>A vector's length, beside the 1 of any other feature. The longer, the less penalised.</summary>
    public const float Length = 2f;

    public static VectorFeatures? Of(WordVectors? vectors) =>
        vectors is null ? null : new(vectors.Dimensions, vectors.Grains.Count);

    /// <summary>Each feature's key, as [dimension, side], given what numbers the values.</summary>
    public FeatureKey[] Keys(ValueId valueId) =>
        [
            .. from dimension in Enumerable.Range(1, Dimensions)
            from offset in Enumerable.Range(-1, WindowRows.Sides)
            let name = FormattableString.Invariant($"⟨dimension {dimension}⟩[{offset}]")
            select new FeatureKey(FeatureSet.Custom, valueId(Encoding.UTF8.GetBytes(name)), 0, 0),
        ];
}
