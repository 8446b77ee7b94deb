using System.Runtime.InteropServices;
using Hmm.Features;

namespace Hmm.Training.Linear;

/// <summary>The features that some text has, numbered in the order they first come.</summary>
internal sealed class FeatureKeys
{
    /// <summary>So many are looked up together, so that their waits for memory overlap.</summary>
    private const int Run = 32;

    private readonly List<FeatureKey> keys = [];
    private readonly FingerprintNumbers numbers = new();

    /// <summary>What the ids in the keys stand for.</summary>
    public Vocabulary Values { get; } = FeatureIndex.NewValues();

    public ReadOnlySpan<FeatureKey> All => CollectionsMarshal.AsSpan(keys);

    public long Bytes => Values.Bytes + (48L * keys.Count);

    /// <summary>Finds the number of each key, or -1 for one that is not whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<FeatureKey> some, Span<int> found)
    {
        Span<ulong> prints = stackalloc ulong[Run];
        for (int first = 0; first < some.Length; first += Run)
        {
            var run = some.Slice(first, Math.Min(Run, some.Length - first));
            for (int i = 0; i < run.Length; i++)
            {
                numbers.Fetch(prints[i] = run[i].Fingerprint);
            }

            for (int i = 0; i < run.Length; i++)
            {
                if ((found[first + i] = prints[i] == 0 ? -1 : numbers.Add(prints[i])) == keys.Count)
                {
                    keys.Add(run[i]);
                }
            }
        }
    }

    /// <returns>The number here of each of some features, whose ids are those of other values.</returns>
    public int[] AddAll(Vocabulary values, ReadOnlySpan<FeatureKey> others)
    {
        int[] found = new int[others.Length];
        Add(FeatureKey.Renumber(others, Values.AddAll(values)), found);
        return found;
    }

    /// <returns>The number in an index, or -1, of each feature.</returns>
    public int[] FindIn(FeatureIndex index) =>
        Array.ConvertAll(FeatureKey.Renumber(All, index.Values.FindAll(Values)), index.Find);
}
