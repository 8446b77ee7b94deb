using System.Runtime.InteropServices;
using Hmm.Features;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>How often each feature comes with each tag. From these the features that get weights are chosen.</summary>
internal sealed class FeatureCounts(Vocabulary values) : Statistics
{
    /// <summary>
    /// A feature that comes this often for each tag gets a weight for every tag, so that it can also speak against one.
    /// </summary>
    private const double Frequent = 1.75;

    /// <summary>About how often a tag is a serious rival where a feature comes with another.</summary>
    private const double Rivalry = 0.02;

    /// <summary>A dimension of a vector is small, so it weighs as a feature of only this share of tokens.</summary>
    private const double DimensionShare = 0.1;

    /// <summary>The most weights to train. Past it, the rarest features are left out.</summary>
    private const int MaxWeights = 6_000_000;

    private readonly Dictionary<FeatureKey, int> numbers = [];
    private Tally pairs = new(); // (the feature's number, the tag, 0)

    public static FeatureCounts Of(
        Shard shard,
        Jackknife jackknife,
        TagMap? map,
        FeatureFunction? function,
        CancellationToken cancellation
    )
    {
        var values = FeatureIndex.NewValues();
        var counts = new FeatureCounts(values);
        int[] gold = jackknife.Gold(shard, map);
        Dictionary<(FeatureReader Reader, int Type, int Tag), int> words = [];
        var sentences = Enumerable.Range(0, shard.Sentences);
        foreach (var (tokens, reader) in jackknife.Read(shard, sentences, values.Add, function))
        {
            cancellation.ThrowIfCancellationRequested();
            for (int i = 0; i < tokens.Length; i++)
            {
                int tag = gold[tokens.Start + i];
                CollectionsMarshal.GetValueRefOrAddDefault(words, (reader, reader.Type(i), tag), out _)++;
                counts.Count(jackknife.Set.ContextTemplates, reader.Table, reader.Row(i), tag, 1);
                foreach (var key in reader.CustomKeys(i))
                {
                    counts.Count(key, tag, 1);
                }
            }
        }

        foreach (var ((reader, type, tag), times) in words)
        {
            counts.Count(jackknife.Set.OwnTemplates, reader.Types.Values(type), 0, tag, times);
        }

        // Every token has every real-valued feature.
        var tagCounts = jackknife.Set is { Reals: null, Vectors: null } ? [] : gold.CountBy(tag => tag).ToList();
        foreach (var key in jackknife.Set.Reals?.Keys(values.Add) ?? [])
        {
            tagCounts.ForEach(tag => counts.Count(key, tag.Key, tag.Value));
        }

        foreach (var key in jackknife.Set.Vectors?.Keys(values.Add) ?? [])
        {
            tagCounts.ForEach(tag => counts.Count(key, tag.Key, 1 + (int)(DimensionShare * tag.Value)));
        }

        return counts;
    }

    public static FeatureCounts Unpack(Unpacker unpacker)
    {
        var counts = new FeatureCounts(Vocabulary.Unpack(unpacker));
        Array.ForEach(unpacker.Array<FeatureKey>(), key => counts.Number(key));
        counts.pairs = Tally.Unpack(unpacker, _ => true);
        return counts;
    }

    public override void Pack(Packer packer)
    {
        values.Pack(packer);
        packer.Array<FeatureKey>([.. numbers.Keys]);
        pairs.Pack(packer);
    }

    public override void Add(Statistics later) => ((FeatureCounts)later).AddTo(this, values);

    /// <summary>Adds packed counts, without making tables of them first.</summary>
    public void Add(Unpacker later)
    {
        int[] ids = values.AddAll(Vocabulary.Unpack(later));
        int[] renumbered = Array.ConvertAll(later.Array<FeatureKey>(), key => Number(key.Renumber(ids)));
        pairs.Add(later, pair => pair with { A = renumbered[pair.A] });
    }

    /// <summary>Makes sure that the weights of the model which training starts from all have a place.</summary>
    public void Include(LinearModel earlier, Jackknife jackknife)
    {
        int[] ids = values.AddAll(earlier.Index.Values);
        int[] tags = jackknife.Tags.Vocabulary.FindAll(earlier.Tags.Vocabulary);
        foreach (var (feature, key) in earlier.Index.Keys.Index())
        {
            foreach (var (_, tag) in earlier.Layout.Row(feature).Where(weight => earlier.Weights[weight.Place] != 0))
            {
                pairs.Add(new Triple(Number(key.Renumber(ids)), tags[tag], 0));
            }
        }
    }

    /// <summary>Chooses the features, the most frequent first so that their weights share the cache.</summary>
    /// <returns>Also how often each weight's feature was seen with its tag.</returns>
    public (FeatureIndex Index, WeightLayout Layout, float[] Seen) Choose(int tags)
    {
        FeatureKey[] keys = [.. numbers.Keys];
        var table = SparseRows.From(keys.Length, pairs.Counts.Select(p => new Cell(p.Key.A, p.Key.B, p.Value)));
        double[] totals = [.. Enumerable.Range(0, keys.Length).Select(table.Sum)];
        long room = MaxWeights;
        int[] chosen =
        [
            .. Enumerable
                .Range(0, keys.Length)
                .OrderByDescending(feature => totals[feature])
                .TakeWhile(feature => (room -= IsFull(feature) ? tags : table.Columns(feature).Length) >= 0),
        ];
        var tagsOfEach = chosen.Select(feature => IsFull(feature) ? null : table.Columns(feature).ToArray());
        var layout = WeightLayout.For(tags, tagsOfEach);
        float[] seen = new float[layout.Count];
        foreach (var (number, feature) in chosen.Index())
        {
            foreach (var (place, tag) in layout.Row(number))
            {
                seen[place] = (float)(table[feature, tag] + (Rivalry * totals[feature]));
            }
        }

        return (FeatureIndex.Of(values, chosen.Select(feature => keys[feature])), layout, seen);

        bool IsFull(int feature) => totals[feature] >= Frequent * tags && tags <= LinearModel.MaxTagsForAll;
    }

    private void Count(CompiledTemplate[] templates, ReadOnlySpan<int> table, int row, int tag, int times)
    {
        foreach (var template in templates)
        {
            Count(template.Key(table, row), tag, times);
        }
    }

    private void Count(FeatureKey key, int tag, int times)
    {
        if (key.IsWhole)
        {
            pairs.Add(new Triple(Number(key), tag, 0), times);
        }
    }

    private int Number(FeatureKey key)
    {
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, key, out bool known);
        return number = known ? number : numbers.Count - 1;
    }

    private void AddTo(FeatureCounts total, Vocabulary allValues)
    {
        int[] ids = allValues.AddAll(values);
        int[] renumbered = [.. numbers.Keys.Select(key => total.Number(key.Renumber(ids)))];
        total.pairs.Add(pairs, pair => pair with { A = renumbered[pair.A] });
    }
}
