using Hmm.Features;

namespace Hmm.Training.Linear;

/// <summary>The features of a shard's tokens and word types, as lists of the shard's own numbers for them.</summary>
internal sealed class FeatureLists
{
    private readonly Lock gate = new();
    private RaggedArray<int>? lists = new();
    private FeatureKeys? keys = new();
    private int[] found = [];
    private WeightLists? weights;

    public FeatureKeys Keys => keys!;

    public int Count { get; private set; }

    public long Bytes => weights?.Bytes ?? (lists!.Bytes + Keys.Bytes);

    /// <summary>A list, in which -1 stands for no feature.</summary>
    public ReadOnlySpan<int> this[int list] => lists![list];

    /// <returns>The list's number.</returns>
    public int Add(ReadOnlySpan<FeatureKey> features)
    {
        Buffers.Grow(ref found, features.Length);
        Keys.Add(features, found);
        lists!.Add(found.AsSpan(0, features.Length));
        return Count++;
    }

    /// <summary>The same lists as places among the weights. Only those are kept from then on.</summary>
    public WeightLists Weights(Packed<Problem> problem)
    {
        // A worker whose lease has lapsed may be given a shard that it is still mapping.
        lock (gate)
        {
            weights ??= new WeightLists(this, problem.Value);
            (lists, keys) = (null, null);
            return weights;
        }
    }
}
