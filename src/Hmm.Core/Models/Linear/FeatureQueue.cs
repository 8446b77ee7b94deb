using System.Runtime.CompilerServices;
using Hmm.Corpora;
using Hmm.Features;
using Hmm.Numerics;

namespace Hmm.Models.Linear;

/// <summary>Adds the weights of many features to rows of scores.</summary>
/// <remarks>
/// A feature's weights are several cache misses away. So the features go through each stage together, and a stage asks
/// for the memory that the next will need.
/// </remarks>
internal sealed class FeatureQueue(LinearModel model)
{
    private readonly FeatureIndex index = model.Index;
    private ulong[] fingerprints = [];
    private Group[] groups = [];
    private int[] wholeRows = []; // where the weights start of the features that have one for every tag
    private Slice[] partialRows = [];
    private int count;
    private int groupCount;

    /// <summary>Queues one feature for the scores that start at <paramref name="scores"/>.</summary>
    public void Add(FeatureKey key, int scores) => Open(1, scores)[0] = key.Fingerprint;

    /// <summary>The same for the features of some templates, read at one row of a table of values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<Probe> probes, ReadOnlySpan<int> table, int row, int scores)
    {
        var room = Open(probes.Length, scores);
        var lookup = index.Lookup;
        for (int i = 0; i < room.Length; i++)
        {
            lookup.Fetch(room[i] = probes[i].Key(table, row).Fingerprint);
        }
    }

    /// <summary>Adds the weights of what is queued, and empties the queue.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<float> scores)
    {
        Buffers.Grow(ref wholeRows, count);
        Buffers.Grow(ref partialRows, count);
        var (layout, weights) = (model.Layout, model.Weights);
        if (layout.Features == 0)
        {
            (count, groupCount) = (0, 0);
        }

        Locate();
        var done = default(Group);
        foreach (var group in groups.AsSpan(0, groupCount))
        {
            var row = scores.Slice(group.Scores, layout.Width);
            WholeRows.Gather(new ReadOnlySpan<int>(wholeRows, done.Wholes, group.Wholes - done.Wholes), weights, row);
            for (int i = done.Partials; i < group.Partials; i++)
            {
                layout.Gather(partialRows[i], weights, row);
            }

            done = group;
        }

        (count, groupCount) = (0, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<ulong> Open(int features, int scores)
    {
        Buffers.Grow(ref fingerprints, count + features);
        Buffers.Grow(ref groups, groupCount + 1);
        count += features;
        groups[groupCount++] = new Group { Scores = scores, Features = count };
        return new Span<ulong>(fingerprints, count - features, features);
    }

    /// <summary>Sorts the features that the model has into whole rows and partial ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Locate()
    {
        var (layout, weights, width) = (model.Layout, model.Weights, model.Layout.Width);
        var (all, whole, partial) = (fingerprints, wholeRows, partialRows);
        var lookup = index.Lookup;

        // Each fingerprint gives way to its feature's number, or -1.
        foreach (ref ulong one in all.AsSpan(0, count))
        {
            one = (ulong)lookup.Find(one);
            layout.FetchPlace((int)one);
        }

        var (next, wholes, partials) = (0, 0, 0);
        foreach (ref var group in groups.AsSpan(0, groupCount))
        {
            for (; next < group.Features; next++)
            {
                int feature = (int)all[next];
                int found = Truth.Of(feature >= 0);
                var row = layout.Fetch(feature & -found, weights);
                int isWhole = Truth.Of(row.Length == width);
                (whole[wholes], partial[partials]) = (row.Start, row);
                (wholes, partials) = (wholes + (found & isWhole), partials + (found & ~isWhole));
            }

            (group.Wholes, group.Partials) = (wholes, partials);
        }
    }

    /// <summary>The features for one row of scores, by where they end in each list.</summary>
    private struct Group
    {
        public int Scores;
        public int Features;
        public int Wholes;
        public int Partials;
    }
}
