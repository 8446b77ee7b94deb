using System.Runtime.InteropServices;
using Hmm.Features;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>A shard with its features looked up, which is all that a gradient needs of it.</summary>
/// <remarks>Sentences lie longest first, so that neighbours can go through forward-backward together.</remarks>
internal sealed class Examples
{
    private readonly List<int> features = []; // each FeatureList: its WholeRows, then SingleWeights or PartialRows
    private readonly List<int> found = []; // the features of the token or type at hand
    private readonly FeatureIndex index;
    private readonly WeightLayout layout;
    private readonly List<Hint> hints = [];
    private readonly List<Example> tokens = [];
    private readonly List<WordType> types = [];
    private readonly List<float> reals = []; // [token, real-valued feature]

    private Examples(FeatureIndex index, WeightLayout layout) => (this.index, this.layout) = (index, layout);

    public List<Slice> Sentences { get; } = [];

    public ReadOnlySpan<Example> Tokens => CollectionsMarshal.AsSpan(tokens);

    public ReadOnlySpan<WordType> Types => CollectionsMarshal.AsSpan(types);

    /// <summary>The number in the layout of each real-valued feature.</summary>
    public int[] RealRows { get; private init; } = [];

    public TokenVectors? Vectors { get; private init; }

    public long Bytes =>
        (4L * (features.Count + reals.Count))
        + (8L * hints.Count)
        + (24L * (tokens.Count + types.Count))
        + (Vectors?.Bytes ?? 0);

    private bool HasFewTags => layout.Tags <= SingleWeight.MaxTags;

    public static Examples Of(
        Shard shard,
        Jackknife jackknife,
        FeatureIndex index,
        WeightLayout layout,
        TagMap? map,
        FeatureFunction? function,
        CancellationToken cancellation
    )
    {
        var examples = new Examples(index, layout)
        {
            RealRows = RealWeights.RowsOf(jackknife.Set, index),
            Vectors = jackknife.Vectors is { } table ? new(table, VectorWeights.RowsOf(jackknife.Set, index)) : null,
        };
        int[] gold = jackknife.Gold(shard, map);
        Dictionary<FeatureReader, List<int>> typesOf = [];
        var longestFirst = Enumerable
            .Range(0, shard.Sentences)
            .OrderByDescending(sentence => shard.Sentence(sentence).Length);
        foreach (var (sentence, reader) in jackknife.Read(shard, longestFirst, index.Values.Find, function))
        {
            cancellation.ThrowIfCancellationRequested();
            var known = CollectionsMarshal.GetValueRefOrAddDefault(typesOf, reader, out _) ??= [];
            examples.Add(reader, jackknife.Set, known, gold.AsSpan(sentence.Start, sentence.Length));
            examples.Vectors?.AddSentence(reader, sentence.Length);
        }

        examples.features.TrimExcess();
        return examples;
    }

    /// <summary>Where the weights start of the features that have one for every tag.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> WholeRows(FeatureList list) =>
        CollectionsMarshal.AsSpan(features)[list.Start..list.Middle];

    /// <summary>The weights of the other features, if tags are few: one loop, not one for each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<SingleWeight> SingleWeights(FeatureList list) =>
        HasFewTags ? MemoryMarshal.Cast<int, SingleWeight>(Others(list)) : default;

    /// <summary>The numbers of the other features, if tags are many, and so rows too long to list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> PartialRows(FeatureList list) => HasFewTags ? default : Others(list);

    public ReadOnlySpan<float> Reals(in Example token) =>
        CollectionsMarshal.AsSpan(reals).Slice(token.Number * RealRows.Length, RealRows.Length);

    public ReadOnlySpan<Hint> Hints(in WordType type) =>
        CollectionsMarshal.AsSpan(hints).Slice(type.Hints.Start, type.Hints.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> Others(FeatureList list) => CollectionsMarshal.AsSpan(features)[list.Middle..list.End];

    /// <param name="reader">It has just read the sentence.</param>
    /// <param name="known">The number here of each word type that this reader has met.</param>
    /// <param name="gold">The right tags.</param>
    private void Add(FeatureReader reader, FeatureSet set, List<int> known, ReadOnlySpan<int> gold)
    {
        Sentences.Add(new Slice(tokens.Count, gold.Length));
        for (int i = 0; i < gold.Length; i++)
        {
            int type = reader.Type(i);
            if (type - WordTypes.Boundaries == known.Count)
            {
                known.Add(types.Count);
                var hinted = new Slice(hints.Count, reader.Types.Hints(type).Length);
                hints.AddRange(reader.Types.Hints(type));
                types.Add(new WordType(Look(reader, i, set.OwnTemplates, []), hinted, reader.Types.Familiarity(type)));
            }

            var context = Look(reader, i, set.ContextTemplates, reader.CustomKeys(i));
            int number = known[type - WordTypes.Boundaries];
            tokens.Add(new Example(context, number, reader.Guess(i), gold[i], tokens.Count));
            reals.AddRange(reader.Reals(i));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private FeatureList Look(FeatureReader reader, int position, CompiledTemplate[] templates, FeatureKey[] custom)
    {
        found.Clear();
        foreach (var template in templates)
        {
            found.Add(index.Find(reader.Key(template, position)));
        }

        foreach (var key in custom)
        {
            found.Add(index.Find(key));
        }

        var (start, partial) = (features.Count, 0);
        var all = CollectionsMarshal.AsSpan(found);
        foreach (int feature in all)
        {
            if (feature >= 0 && layout.Place(feature).Length == layout.Width)
            {
                features.Add(layout.Place(feature).Start);
            }
            else if (feature >= 0)
            {
                all[partial++] = feature;
            }
        }

        int middle = features.Count;
        foreach (int feature in all[..partial])
        {
            if (!HasFewTags)
            {
                features.Add(feature);
                continue;
            }

            var row = layout.Place(feature);
            for (int place = row.Start; place < row.End; place++)
            {
                features.Add((place * SingleWeight.MaxTags) + layout.Columns[place]);
            }
        }

        return new FeatureList(start, middle, features.Count);
    }

    /// <summary>A weight's place and its tag, in one number.</summary>
    internal readonly record struct SingleWeight(uint Both)
    {
        public const int MaxTags = 128;

        public uint Place => Both / MaxTags;

        public int Tag => (int)(Both % MaxTags);
    }

    /// <summary>Where some features are kept: the whole rows, and from the middle on the others.</summary>
    internal readonly record struct FeatureList(int Start, int Middle, int End);

    /// <summary>A token: the features of its context, its word's type, the guessed tag and the right one.</summary>
    /// <param name="Number">Its place among the tokens.</param>
    internal readonly record struct Example(FeatureList Features, int Type, int Guess, int Gold, int Number);

    /// <summary>
    /// A spelling, as one stacked tagger sees it: its own features, the hints and how well the word is known.
    /// </summary>
    internal readonly record struct WordType(FeatureList Features, Slice Hints, int Familiarity);
}
