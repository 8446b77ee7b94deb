using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;
using Hmm.Corpora;
using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Numerics;
using Hmm.Text;

namespace Hmm.Features;

/// <summary>
/// Reads every trait of a passage's tokens into a table, from which any template's feature is a few lookups.
/// </summary>
/// <remarks>
/// Training and tagging both read through this, so they cannot disagree. It is one thread's scratch memory.
/// </remarks>
internal sealed class FeatureReader
{
    private readonly FeatureSet set;
    private readonly Trait[] traits;
    private readonly ValueId valueId;
    private readonly FeatureFunction? function;
    private readonly Scorer? labeller;
    private readonly int[] tagValues;
    private readonly int[] stateValues;
    private readonly int[] casings;
    private readonly ArrayBufferWriter<byte> phrase = new();
    private readonly ArrayBufferWriter<byte> scratch = new();
    private readonly int stride;
    private readonly int margin;
    private int[] table = []; // a row for each token, and rows of a boundary around each sentence
    private int[] rows = []; // [position]: where its row starts
    private int[] types = [];
    private int[] guesses = [];
    private int[] states = [];
    private FeatureKey[][] custom = [];

    /// <param name="set">What to read.</param>
    /// <param name="guide">The HMM whose guesses and word counts are features.</param>
    /// <param name="valueId">Numbers the values.</param>
    /// <param name="function">The user's own features, if the set has any.</param>
    public FeatureReader(FeatureSet set, CountedModel guide, ValueId valueId, FeatureFunction? function)
    {
        if (set.HasFunction && function is null)
        {
            throw new HmmException(
                "This model was trained with a feature function. In C#, give it the same one with Tagger.With."
            );
        }

        (this.set, this.valueId, this.function, traits) = (
            set,
            valueId,
            set.HasFunction ? function : null,
            [.. set.Traits]
        );
        labeller = set.States?.CreateScorer();
        (tagValues, stateValues) = (Values(guide), set.States is null ? [] : Values(set.States));
        casings = [valueId("mixed"u8), valueId("lower"u8), valueId("capitals"u8)];
        Types = new WordTypes(set, guide, valueId);
        (stride, margin) = (set.Stride, set.Margin);
    }

    public WordTypes Types { get; }

    public ReadOnlySpan<int> Table => table;

    /// <summary>Where a token's row starts in the table.</summary>
    public int Row(int position) => rows[position];

    /// <summary>The type of a token's word, or of its neighbour, which may be a boundary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Type(int position, int offset = 0) => table[rows[position] + ((offset + 1) * stride) - 1];

    /// <summary>The guide's tag for a token, or -1 if it found no path.</summary>
    public int Guess(int position) => guesses[position];

    public FeatureKey Key(in Probe template, int position) => template.Key(table, rows[position]);

    /// <summary>The features that the user's function gives a token.</summary>
    public FeatureKey[] CustomKeys(int position) => function is null ? [] : custom[position];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(in Passage passage)
    {
        var whole = passage.Whole;
        Buffers.Grow(ref types, whole.Length);
        Buffers.Grow(ref rows, whole.Length);
        Buffers.Grow(ref guesses, whole.Length);
        Buffers.Grow(ref states, whole.Length);
        Buffers.Grow(ref table, (whole.Length + (2L * margin * passage.Sentences.Length)) * stride);
        for (int i = 0; i < whole.Length; i++)
        {
            types[i] = Types.Of(whole.Word(i));
        }

        Types.Guess(types.AsSpan(0, whole.Length), passage.Sentences, guesses);
        labeller?.BestPaths(passage, states);
        for (int s = 0, row = 0; s < passage.Sentences.Length; s++)
        {
            var (start, length) = passage.Sentences[s];
            row = Lay(FeatureIndex.Before, margin, row);
            for (int i = start; i < start + length; i++)
            {
                row = Lay(types[i], 1, rows[i] = row);
            }

            row = Lay(FeatureIndex.After, margin, row);
            for (int trait = 0; trait < traits.Length; trait++)
            {
                if (!traits[trait].IsOfWord)
                {
                    ReadInContext(passage[s], start, trait);
                }
            }

            if (function is not null)
            {
                AskFunction(passage[s].ToSentence() with { Tags = null }, start);
            }
        }
    }

    /// <summary>Copies a type's values into some rows.</summary>
    /// <returns>Where the next row starts.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Lay(int type, int times, int row)
    {
        for (; times > 0; times--)
        {
            foreach (var part in MemoryMarshal.Cast<int, Vector256<int>>(Types.Values(type)))
            {
                part.CopyTo(table, row);
                row += Vector256<int>.Count;
            }
        }

        return row;
    }

    private void AskFunction(Sentence sentence, int start)
    {
        Buffers.Grow(ref custom, start + sentence.Tokens.Count);
        for (int i = 0; i < sentence.Tokens.Count; i++)
        {
            custom[start + i] =
            [
                .. function!(sentence, i)
                    .Where(name => !string.IsNullOrEmpty(name))
                    .Select(name => new FeatureKey(FeatureSet.Custom, valueId(Encoding.UTF8.GetBytes(name)), 0, 0)),
            ];
        }
    }

    private void ReadInContext(in SentenceView sentence, int start, int trait)
    {
        var (kind, number) = traits[trait];
        int casing = kind == TraitKind.Casing ? Casing(types.AsSpan(start, sentence.Length)) : 0;
        for (int i = 0, listedUntil = 0; i < sentence.Length; i++)
        {
            int matched =
                kind == TraitKind.List && i >= listedUntil ? set.Lists[number].Match(sentence, i, phrase, scratch) : 0;
            listedUntil = matched > 0 ? i + matched : listedUntil;
            table[rows[start + i] + trait] = kind switch
            {
                TraitKind.Guess => tagValues[guesses[start + i] + 1],
                TraitKind.Casing => casing,
                TraitKind.State => stateValues[states[start + i] + 1],
                TraitKind.Column => valueId(Spelling.Compose(sentence.Feature(i, number))),
                _ => valueId(
                    matched > 0 ? "B"u8
                    : i < listedUntil ? "I"u8
                    : "O"u8
                ),
            };
        }
    }

    /// <summary>A capital says little in a headline, and so does the lack of one where the writer uses none.</summary>
    private int Casing(ReadOnlySpan<int> sentence)
    {
        var (small, capital) = (0, 0);
        foreach (int type in sentence)
        {
            var shape = Types.Class(type);
            small += Truth.Of((shape == Shape.Lower) | (shape == Shape.Hyphenated));
            capital += Truth.Of(
                (shape == Shape.Capitalised) | (shape == Shape.CapitalisedHyphenated) | (shape == Shape.Upper)
            );
        }

        return casings[
            capital == 0 ? 1
            : capital > small ? 2
            : 0
        ];
    }

    /// <summary>The value of having no tag, and then that of each of a model's tags.</summary>
    private int[] Values(Model model) =>
        [-1, .. Enumerable.Range(0, model.Tags.Count).Select(tag => valueId(model.Tags[tag]))];
}
