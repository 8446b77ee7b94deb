using System.Runtime.InteropServices;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>Where the weights lie of each of a shard's <see cref="FeatureLists"/>.</summary>
internal sealed class WeightLists
{
    /// <summary>With up to this many states, a weight's place and its state fit in one number.</summary>
    private const int Few = 128;

    private readonly int[] bounds; // [list, 2]: where its whole rows start, and where its other features do
    private readonly int[] items;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public WeightLists(FeatureLists features, Problem problem)
    {
        var (set, index) = (problem.Jackknife.Set, problem.Index);
        (Layout, RealRows, VectorRows) = (
            problem.Layout,
            RealWeights.RowsOf(set, index),
            VectorWeights.RowsOf(set, index)
        );
        Slice[] rows = Array.ConvertAll(features.Keys.FindIn(index), row => row < 0 ? default : Layout.Place(row));
        long count = 0;
        for (int list = 0; list < features.Count; list++)
        {
            foreach (int feature in features[list])
            {
                int length = feature < 0 ? 0 : rows[feature].Length;
                count +=
                    length == Layout.Width ? 1
                    : HasFewStates ? length
                    : 2;
            }
        }

        Buffers.Require(4.0 * count, "A shard's features", "Lower `shardSize`.");
        (bounds, items) = (new int[(2 * features.Count) + 1], new int[count + 1]);
        for (int list = 0; list < features.Count; list++)
        {
            bounds[(2 * list) + 1] = AddWhole(features[list], rows, bounds[2 * list]);
            bounds[(2 * list) + 2] = AddOthers(features[list], rows, bounds[(2 * list) + 1]);
        }
    }

    public WeightLayout Layout { get; }

    /// <summary>The number in the layout of each real-valued feature.</summary>
    public int[] RealRows { get; }

    /// <summary>The same for the vectors' dimensions.</summary>
    public int[] VectorRows { get; }

    public long Bytes => 4L * (bounds.Length + items.Length);

    private bool HasFewStates => Layout.Tags <= Few;

    /// <summary>scores += the weights of a list's features.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(int list, float[] weights, Span<float> scores)
    {
        WholeRows.Gather(Whole(list), weights, scores);
        foreach (uint single in Singles(list))
        {
            scores[(int)(single % Few)] += weights[single / Few];
        }

        foreach (var row in PartialRows(list))
        {
            Layout.Gather(row, weights, scores);
        }
    }

    /// <summary>The reverse: the gradient of each of those weights += its state's error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(int list, ReadOnlySpan<float> errors, float[] gradient)
    {
        WholeRows.Scatter(Whole(list), errors, gradient);
        foreach (uint single in Singles(list))
        {
            gradient[single / Few] += errors[(int)(single % Few)];
        }

        foreach (var row in PartialRows(list))
        {
            Layout.Scatter(row, errors, gradient);
        }
    }

    /// <summary>Each of those weights += its scale · its state's step.</summary>
    /// <param name="states">The states whose steps are not 0.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(int list, ReadOnlySpan<int> states, ReadOnlySpan<float> steps, float[] scales, float[] weights)
    {
        foreach (int state in states)
        {
            float step = steps[state];
            foreach (int row in Whole(list))
            {
                weights[row + state] += scales[row + state] * step;
            }
        }

        foreach (uint single in Singles(list))
        {
            weights[single / Few] += scales[single / Few] * steps[(int)(single % Few)];
        }

        foreach (var row in PartialRows(list))
        {
            for (int place = row.Start; place < row.End; place++)
            {
                weights[place] += scales[place] * steps[Layout.Columns[place]];
            }
        }
    }

    /// <summary>Where the weights start of the features that have one for every state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> Whole(int list) => items.AsSpan(bounds[2 * list]..bounds[(2 * list) + 1]);

    /// <summary>The weights of the other features, if states are few: one loop, not one for each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<uint> Singles(int list) =>
        HasFewStates ? MemoryMarshal.Cast<int, uint>(Others(list)) : default;

    /// <summary>The rows of the other features, if states are many, and so rows too long to list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Slice> PartialRows(int list) =>
        HasFewStates ? default : MemoryMarshal.Cast<int, Slice>(Others(list));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> Others(int list) => items.AsSpan(bounds[(2 * list) + 1]..bounds[(2 * list) + 2]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AddWhole(ReadOnlySpan<int> features, Slice[] rows, int next)
    {
        foreach (int feature in features)
        {
            var row = feature < 0 ? default : rows[feature];
            items[next] = row.Start;
            next += Branchless.Bit(row.Length == Layout.Width);
        }

        return next;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AddOthers(ReadOnlySpan<int> features, Slice[] rows, int next)
    {
        foreach (int feature in features)
        {
            if (feature < 0 || rows[feature] is var row && row.Length == Layout.Width)
            {
                continue;
            }

            if (!HasFewStates)
            {
                (items[next++], items[next++]) = row;
                continue;
            }

            for (int place = row.Start; place < row.End; place++)
            {
                items[next++] = (place * Few) + Layout.Columns[place];
            }
        }

        return next;
    }
}
