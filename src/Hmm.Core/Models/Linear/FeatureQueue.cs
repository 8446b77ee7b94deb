using System.Runtime.CompilerServices;
using Hmm.Features;
using Hmm.Numerics;

namespace Hmm.Models.Linear;

/// <summary>Adds the weights of many features to rows of scores.</summary>
/// <remarks>
/// A feature's weights are three cache misses away: its slot, its place, then the weights. So the features go through
/// each stage together, and a stage asks for the memory that the next will need.
/// </remarks>
internal sealed class FeatureQueue(LinearModel model)
{
    private readonly FeatureIndex index = model.Index;
    private (ulong Fingerprint, int Row)[] waiting = [];
    private Found[] whole = []; // those with a weight for every tag
    private Found[] partial = [];
    private int count;

    /// <summary>Queues a feature for the scores that start at <paramref name="row"/>.</summary>
    public void Add(FeatureKey key, int row)
    {
        Buffers.Grow(ref waiting, count + 1);
        waiting[count] = (key.Fingerprint, row);
        count += key.IsWhole ? 1 : 0;
    }

    /// <summary>Queues the features of some templates, read at one place of a table of values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<Probe> probes, ReadOnlySpan<int> table, int place, int row)
    {
        Buffers.Grow(ref waiting, count + probes.Length);
        var (all, end) = (waiting, count);
        foreach (ref readonly var probe in probes)
        {
            var key = probe.Key(table, place);
            ulong fingerprint = key.Fingerprint;
            index.Fetch(fingerprint);
            all[end] = (fingerprint, row);
            end += Truth.Of(key.IsWhole);
        }

        count = end;
    }

    /// <summary>Adds the weights of what is queued, and empties the queue.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<float> scores)
    {
        Buffers.Grow(ref whole, count);
        Buffers.Grow(ref partial, count);
        var (layout, weights) = (model.Layout, model.Weights);
        var (wholes, partials) = Sort(Find());
        foreach (var (start, row) in whole.AsSpan(0, wholes))
        {
            WeightLayout.Add(weights.AsSpan(start, layout.Width), scores.Slice(row, layout.Width));
        }

        foreach (var (feature, row) in partial.AsSpan(0, partials))
        {
            layout.Gather(feature, weights, scores[row..]);
        }

        count = 0;
    }

    /// <returns>The features that the model has, by their numbers.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Found> Find()
    {
        var (found, layout, kept) = (partial, model.Layout, 0);
        foreach (var (fingerprint, row) in waiting.AsSpan(0, count))
        {
            int feature = index.Find(fingerprint);
            layout.FetchPlace(feature);
            found[kept] = new Found(feature, row);
            kept += Truth.Of(feature >= 0);
        }

        return found.AsSpan(0, kept);
    }

    /// <summary>Moves the whole rows to a list of their own, by where they start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Wholes, int Partials) Sort(Span<Found> found)
    {
        var (layout, weights, moved) = (model.Layout, model.Weights, whole);
        var (wholes, partials) = (0, 0);
        foreach (var one in found)
        {
            var (start, length) = layout.Fetch(one.Feature, weights);
            int isWhole = Truth.Of(length == layout.Width);
            (moved[wholes], found[partials]) = (new Found(start, one.Row), one);
            (wholes, partials) = (wholes + isWhole, partials + 1 - isWhole);
        }

        return (wholes, partials);
    }

    private readonly record struct Found(int Feature, int Row);
}
