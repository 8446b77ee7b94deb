using System.Runtime.InteropServices;
using Hmm.Corpora;
using Hmm.Features;

namespace Hmm.Training.Gradient;

/// <summary>A shard with its features looked up, which is all that a gradient needs of it.</summary>
/// <remarks>Sentences lie longest first, so that neighbours can go through forward-backward together.</remarks>
internal sealed class Examples
{
    private readonly List<int> features = [];
    private readonly List<Hint> hints = [];
    private readonly List<Example> tokens = [];
    private readonly List<WordType> types = [];

    public List<Slice> Sentences { get; } = [];

    public ReadOnlySpan<Example> Tokens => CollectionsMarshal.AsSpan(tokens);

    public ReadOnlySpan<WordType> Types => CollectionsMarshal.AsSpan(types);

    public long Bytes => (4L * features.Count) + (8L * hints.Count) + (20L * (tokens.Count + types.Count));

    public static Examples Of(
        Shard shard,
        Guidance guidance,
        FeatureIndex index,
        TagMap? map,
        FeatureFunction? function,
        CancellationToken cancellation
    )
    {
        var examples = new Examples();
        int[] gold = guidance.Gold(shard, map);
        Dictionary<FeatureReader, List<int>> typesOf = [];
        var longestFirst = Enumerable
            .Range(0, shard.Sentences)
            .OrderByDescending(sentence => shard.Sentence(sentence).Length);
        foreach (var (sentence, reader) in guidance.Read(shard, longestFirst, index.Values.Find, function))
        {
            cancellation.ThrowIfCancellationRequested();
            var known = CollectionsMarshal.GetValueRefOrAddDefault(typesOf, reader, out _) ??=
            [
                .. new int[WordTypes.Boundaries],
            ];
            examples.Sentences.Add(sentence with { Start = examples.tokens.Count });
            for (int i = 0; i < sentence.Length; i++)
            {
                int type = reader.Type(i);
                if (type == known.Count)
                {
                    known.Add(examples.types.Count);
                    var hinted = new Slice(examples.hints.Count, reader.Types.Hints(type).Length);
                    examples.hints.AddRange(reader.Types.Hints(type));
                    examples.types.Add(
                        new WordType(Look(guidance.Set.OwnTemplates, []), hinted, reader.Types.Familiarity(type))
                    );
                }

                examples.tokens.Add(
                    new Example(
                        Look(guidance.Set.ContextTemplates, reader.CustomKeys(i)),
                        known[type],
                        reader.Guess(i),
                        gold[sentence.Start + i]
                    )
                );

                Slice Look(Probe[] templates, FeatureKey[] custom)
                {
                    int start = examples.features.Count;
                    foreach (var template in templates)
                    {
                        examples.Add(index.Find(reader.Key(template, i)));
                    }

                    Array.ForEach(custom, key => examples.Add(index.Find(key)));

                    // Rows get shorter as their numbers rise, so in this order the processor can foresee their lengths.
                    CollectionsMarshal.AsSpan(examples.features)[start..].Sort();
                    return Slice.Between(start, examples.features.Count);
                }
            }
        }

        examples.features.TrimExcess();
        return examples;
    }

    public ReadOnlySpan<int> Features(Slice slice) =>
        CollectionsMarshal.AsSpan(features).Slice(slice.Start, slice.Length);

    public ReadOnlySpan<Hint> Hints(in WordType type) =>
        CollectionsMarshal.AsSpan(hints).Slice(type.Hints.Start, type.Hints.Length);

    private void Add(int feature)
    {
        if (feature >= 0)
        {
            features.Add(feature);
        }
    }

    /// <summary>A token: the features of its context, its word's type, the guide's tag and the right one.</summary>
    internal readonly record struct Example(Slice Features, int Type, int Guess, int Gold);

    /// <summary>
    /// A spelling, as one guide sees it: its own features, that guide's hints and how well it knows the word.
    /// </summary>
    internal readonly record struct WordType(Slice Features, Slice Hints, int Familiarity);
}
