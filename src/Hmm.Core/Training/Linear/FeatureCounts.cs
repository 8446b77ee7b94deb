using System.Numerics.Tensors;
using Hmm.Features;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>How often each feature comes with each state. From these the features that get weights are chosen.</summary>
internal sealed class FeatureCounts : Statistics
{
    /// <summary>
    /// A feature that comes this often for each state gets a weight for them all, so that it can also speak against one.
    /// </summary>
    private const double Frequent = 1.75;

    /// <summary>About how often a state is a serious rival where a feature comes with another.</summary>
    private const double Rivalry = 0.02;

    /// <summary>A dimension of a vector is small, so it weighs as a feature of only this share of tokens.</summary>
    private const double DimensionShare = 0.1;

    /// <summary>The most weights to train. Past it, the rarest features are left out.</summary>
    private const int MaxWeights = 6_000_000;

    private readonly FeatureKeys keys = new();
    private readonly List<(int[] Numbers, SparseRows Counts)> added = []; // not yet in the table
    private SparseRows table = SparseRows.From(0, []);

    /// <summary>A shard's own counts, until something is added to them. Most are only ever added to others.</summary>
    private Part? own;

    public static FeatureCounts Of(Examples examples) =>
        new() { own = new(examples.Features.Keys.Values, [.. examples.Features.Keys.All], Count(examples)) };

    public static FeatureCounts Unpack(Unpacker unpacker) =>
        new()
        {
            own = new(
                Vocabulary.Unpack(unpacker),
                unpacker.Array<FeatureKey>(),
                SparseRows.Unpack(unpacker, TagSet.Limit)
            ),
        };

    public override void Pack(Packer packer)
    {
        var (values, features, counts) = AsPart();
        values.Pack(packer);
        packer.Array<FeatureKey>(features);
        counts.Pack(packer);
    }

    public override void Add(Statistics later) => Add(((FeatureCounts)later).AsPart());

    /// <summary>Adds the real-valued features, which every token has.</summary>
    public void IncludeReals(Jackknife jackknife)
    {
        double[] tokens = new double[jackknife.States];
        foreach (var step in jackknife.Transitions.Where(step => step.Tag < jackknife.Tags.Count))
        {
            int each = jackknife.Set.StatesPerTag;
            TensorPrimitives.Add(
                tokens.AsSpan(step.Tag * each, each),
                step.Count / each,
                tokens.AsSpan(step.Tag * each)
            );
        }

        var values = FeatureIndex.NewValues();
        AddToEach(jackknife.Set.Reals?.Keys(values.Add) ?? [], share: 1);
        AddToEach(jackknife.Set.Vectors?.Keys(values.Add) ?? [], DimensionShare);

        void AddToEach(FeatureKey[] features, double share)
        {
            var cells =
                from feature in Enumerable.Range(0, features.Length)
                from state in tokens.Index()
                select new Cell(feature, state.Index, Math.Ceiling(share * state.Item));
            Add(new Part(values, features, SparseRows.From(features.Length, cells)));
        }
    }

    /// <summary>Makes sure that the weights of the model which training starts from all have a place.</summary>
    /// <param name="states">The present number of each of its states.</param>
    public void Include(LinearModel earlier, int[] states)
    {
        var cells =
            from feature in Enumerable.Range(0, earlier.Layout.Rows)
            from weight in earlier.Layout.Row(feature)
            where earlier.Weights[weight.Place] != 0
            select new Cell(feature, states[weight.Tag], 1);
        Add(new Part(earlier.Index.Values, earlier.Index.Keys, SparseRows.From(earlier.Layout.Rows, cells)));
    }

    /// <summary>Chooses the features, the most frequent first so that their weights share the cache.</summary>
    /// <returns>Also how often each weight's feature was seen with its state.</returns>
    public (FeatureIndex Index, WeightLayout Layout, float[] Seen) Choose(int states)
    {
        var counts = Table();
        long[] order = new long[counts.Rows];
        for (int feature = 0; feature < order.Length; feature++)
        {
            order[feature] = (-(long)Math.Min(int.MaxValue, counts.Sum(feature)) << 32) | (uint)feature;
        }

        Array.Sort(order);
        var (rows, chosen) = (new WeightLayout.Builder(states), new List<int>());
        for (int i = 0; i < order.Length && rows.Weights < MaxWeights; i++)
        {
            // Whole rows leave half of the room to the many rarer features.
            bool mayBeFull = states <= LinearModel.MaxTagsForAll && rows.Weights < MaxWeights / 2;
            bool isFull = mayBeFull && -(order[i] >> 32) >= Frequent * states;
            chosen.Add((int)order[i]);
            rows.Add(isFull ? rows.Every : counts.Columns(chosen[i]));
        }

        var layout = rows.Build();
        float[] seen = new float[layout.Count];
        for (int row = 0; row < chosen.Count; row++)
        {
            var (first, length) = layout.Place(row);
            seen.AsSpan(first, length).Fill((float)(Rivalry * -(order[row] >> 32)));
            var columns = counts.Columns(chosen[row]);
            for (int i = 0; i < columns.Length; i++)
            {
                seen[first + (length == layout.Width ? columns[i] : i)] += (float)counts.Values(chosen[row])[i];
            }
        }

        return (FeatureIndex.Of(keys.Values, keys.All, [.. chosen]), layout, seen);
    }

    /// <returns>[the shard's number for a feature, state].</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static SparseRows Count(Examples examples)
    {
        int[] order = new int[examples.Tokens.Length];
        int[] states = new int[order.Length];
        foreach (var token in examples.Tokens)
        {
            (order[token.Number], states[token.Number]) = (token.Number, token.Gold);
        }

        // Going a state at a time, one array can hold the count of every feature.
        Array.Sort(states, order);
        int features = examples.Features.Keys.All.Length;
        var (counts, met, cells) = (new int[features + 1], new List<int>(), new List<Cell>(2 * features));
        for (int i = 0; i < order.Length; i++)
        {
            var token = examples.Tokens[order[i]];
            Tally(examples.Features[token.Features], counts, met);
            Tally(examples.Features[examples.Types[token.Type].Features], counts, met);
            if (i + 1 == order.Length || states[i + 1] != states[i])
            {
                foreach (int feature in met)
                {
                    cells.Add(new Cell(feature, states[i], counts[feature + 1]));
                    counts[feature + 1] = 0;
                }

                met.Clear();
            }
        }

        return SparseRows.From(features, cells);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Tally(ReadOnlySpan<int> features, int[] counts, List<int> met)
    {
        foreach (int feature in features)
        {
            if (counts[feature + 1]++ == 0)
            {
                met.Add(feature);
            }
        }
    }

    private Part AsPart() => own ?? new Part(keys.Values, [.. keys.All], Table());

    private void Add(Part? part)
    {
        foreach (var (values, features, counts) in new[] { own, part }.OfType<Part>())
        {
            added.Add((keys.AddAll(values, features), counts));
        }

        own = null;
        if (added.Sum(one => (long)one.Counts.AllValues.Length) > Math.Max(1 << 21, table.AllValues.Length))
        {
            Merge();
        }
    }

    private SparseRows Table()
    {
        Add(part: null);
        Merge();
        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Merge()
    {
        if (added.Count == 0)
        {
            return;
        }

        added.Add(([.. Enumerable.Range(0, table.Rows)], table));
        var (cells, next) = (HugePages.Uncleared<Cell>(added.Sum(one => one.Counts.AllValues.Length)), 0);
        foreach (var (numbers, counts) in added)
        {
            for (int row = 0; row < counts.Rows; row++)
            {
                var states = counts.Columns(row);
                for (int i = 0; i < states.Length; i++)
                {
                    cells[next++] = new Cell(numbers[row], states[i], counts.AllValues[counts.Start(row) + i]);
                }
            }
        }

        table = SparseRows.From(keys.All.Length, cells, cell => cell);
        added.Clear();
    }

    /// <param name="Counts">[feature, state].</param>
    private sealed record Part(Vocabulary Values, FeatureKey[] Features, SparseRows Counts);
}
