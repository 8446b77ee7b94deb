using System.Runtime.InteropServices;
using Hmm.Features;

namespace Hmm.Training.Linear;

/// <summary>A shard with its features read, which is all that training needs of it.</summary>
/// <remarks>Sentences lie longest first, so that neighbours can go through forward-backward together.</remarks>
internal sealed class Examples
{
    private readonly FeatureSet set;
    private readonly List<Hint> hints = [];
    private readonly List<Example> tokens = [];
    private readonly List<WordType> types = [];
    private readonly List<float> reals = []; // [token, real-valued feature]
    private readonly Dictionary<FeatureReader, List<int>> typesOf = []; // [reader][its type]: the number here, or -1
    private FeatureKey[] keys = [];
    private long customFeatures;

    private Examples(FeatureSet set, TagSet tags) => (this.set, Tags) = (set, tags);

    public TagSet Tags { get; }

    /// <summary>Runs of neighbouring sentences that go through forward-backward together, as their tokens.</summary>
    public List<Slice[]> Groups { get; } = [];

    /// <summary>How many of the groups come before those that calibration holds out.</summary>
    public int Learnt { get; private set; }

    public ReadOnlySpan<Example> Tokens => CollectionsMarshal.AsSpan(tokens);

    public ReadOnlySpan<WordType> Types => CollectionsMarshal.AsSpan(types);

    public FeatureLists Features { get; } = new();

    public TokenVectors? Vectors { get; private init; }

    public int StatesPerTag => set.StatesPerTag;

    /// <summary>The share of the tokens' features that templates make. The user's function makes the rest.</summary>
    public float TemplateShare => 1 / (1 + ((float)customFeatures / Math.Max(1, tokens.Count) / set.Templates.Count));

    public long Bytes =>
        Features.Bytes
        + (4L * reals.Count)
        + (8L * hints.Count)
        + (20L * (tokens.Count + types.Count))
        + (Vectors?.Bytes ?? 0);

    /// <summary>Those of a shard, which keeps them.</summary>
    public static Examples Of(
        Shard shard,
        Func<Jackknife> jackknife,
        LinearSettings settings,
        CancellationToken cancellation
    ) => shard.Derive(() => Read(shard, jackknife(), settings, cancellation), examples => examples.Bytes);

    public ReadOnlySpan<float> Reals(in Example token) =>
        set.Reals is { Count: var count }
            ? CollectionsMarshal.AsSpan(reals).Slice(token.Number * count, count)
            : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Hint> Hints(in WordType type) =>
        CollectionsMarshal.AsSpan(hints).Slice(type.Hints.Start, type.Hints.Length);

    private static Examples Read(
        Shard shard,
        Jackknife jackknife,
        LinearSettings settings,
        CancellationToken cancellation
    )
    {
        var examples = new Examples(jackknife.Set, jackknife.Tags)
        {
            Vectors = jackknife.Vectors is { } table ? new(table) : null,
        };
        int[] gold = jackknife.Gold(shard, settings.Map);
        var read = jackknife.CreateReader(shard, examples.Features.Keys.Values.Add, settings.Function);
        foreach (var part in Lesson.Plan(shard, jackknife))
        {
            examples.Learnt = examples.Groups.Count;
            List<Slice> sentences = [];
            foreach (var lesson in part.OrderByDescending(lesson => shard.Sentence(lesson.Sentence).Length))
            {
                cancellation.ThrowIfCancellationRequested();
                var (start, length) = shard.Sentence(lesson.Sentence);
                sentences.Add(new Slice(examples.tokens.Count, length));
                examples.Add(read(lesson), gold.AsSpan(start, length));
            }

            examples.Groups.AddRange(DenseForwardBackward.Group(sentences).Select(group => group.ToArray()));
        }

        examples.typesOf.Clear();
        return examples;
    }

    /// <param name="reader">It has just read the sentence.</param>
    /// <param name="gold">The right states.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(FeatureReader reader, ReadOnlySpan<int> gold)
    {
        var known = CollectionsMarshal.GetValueRefOrAddDefault(typesOf, reader, out _) ??= [];
        while (known.Count < reader.Types.Count)
        {
            known.Add(-1);
        }

        for (int i = 0; i < gold.Length; i++)
        {
            int type = reader.Type(i);
            if (known[type] < 0)
            {
                known[type] = types.Count;
                var hinted = new Slice(hints.Count, reader.Types.Hints(type).Length);
                hints.AddRange(reader.Types.Hints(type));
                types.Add(new WordType(List(reader, i, set.OwnTemplates, []), hinted, reader.Types.Familiarity(type)));
            }

            int context = List(reader, i, set.ContextTemplates, reader.CustomKeys(i));
            tokens.Add(new Example(context, known[type], reader.Guess(i) * StatesPerTag, gold[i], tokens.Count));
            reals.AddRange(reader.Reals(i));
            customFeatures += reader.CustomKeys(i).Length;
        }

        Vectors?.AddSentence(reader, gold.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int List(FeatureReader reader, int position, CompiledTemplate[] templates, FeatureKey[] custom)
    {
        Buffers.Grow(ref keys, templates.Length + custom.Length);
        for (int i = 0; i < templates.Length; i++)
        {
            keys[i] = reader.Key(templates[i], position);
        }

        custom.CopyTo(keys.AsSpan(templates.Length));
        return Features.Add(keys.AsSpan(0, templates.Length + custom.Length));
    }

    /// <summary>A token.</summary>
    /// <param name="Features">The list of its context's features.</param>
    /// <param name="Type">Its word's.</param>
    /// <param name="Guess">The first state of the tag that the stacked tagger gave it; negative if it gave none.</param>
    /// <param name="Gold">The right state.</param>
    /// <param name="Number">Its place among the tokens.</param>
    internal readonly record struct Example(int Features, int Type, int Guess, int Gold, int Number);

    /// <summary>
    /// A spelling, as one stacked tagger sees it: its own features, the hints and how well the word is known.
    /// </summary>
    internal readonly record struct WordType(int Features, Slice Hints, int Familiarity);
}
