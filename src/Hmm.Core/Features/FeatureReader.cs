using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using Hmm.Corpora;
using Hmm.Inference;
using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Text;

namespace Hmm.Features;

/// <summary>
/// Reads every trait of a sentence's tokens into a table, from which any template's feature is a few lookups.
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
    private readonly Labeller guide;
    private readonly Labeller? states;
    private readonly int[] casings;
    private readonly ArrayBufferWriter<byte> phrase = new();
    private readonly ArrayBufferWriter<byte> scratch = new();
    private int[] table = []; // [Reach + position, trait]
    private int[] types = [];
    private Sentence? asStrings;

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
        this.guide = new Labeller(guide, valueId);
        states = set.States is null ? null : new Labeller(set.States, valueId);
        casings = [valueId("mixed"u8), valueId("lower"u8), valueId("capitals"u8)];
        Types = new WordTypes(set, guide, valueId);
    }

    public WordTypes Types { get; }

    public int Type(int position) => types[position];

    /// <summary>The guide's tag for a token, or -1 if it found no path.</summary>
    public int Guess(int position) => guide.Path[position];

    public void Read(in SentenceView sentence)
    {
        int length = sentence.Length;
        Buffers.Grow(ref types, length);
        Buffers.Grow(ref table, (length + (2L * FeatureSet.Reach)) * traits.Length);
        table.AsSpan(0, FeatureSet.Reach * traits.Length).Clear(); // FeatureIndex.Before
        table.AsSpan(Cell(length, 0), FeatureSet.Reach * traits.Length).Fill(FeatureIndex.After);
        for (int i = 0; i < length; i++)
        {
            types[i] = Types.Of(sentence.Word(i));
            Types.Values(types[i]).CopyTo(table.AsSpan(Cell(i, 0)));
        }

        guide.Label(sentence);
        states?.Label(sentence);
        asStrings = function is null ? null : sentence.ToSentence() with { Tags = null };
        for (int trait = 0; trait < traits.Length; trait++)
        {
            if (!traits[trait].IsOfWord)
            {
                ReadInContext(sentence, trait);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FeatureKey Key(Template template, int position)
    {
        var atoms = template.Atoms;
        return new FeatureKey(
            template.Number,
            Value(atoms[0], position),
            atoms.Length > 1 ? Value(atoms[1], position) : 0,
            atoms.Length > 2 ? Value(atoms[2], position) : 0
        );
    }

    /// <summary>The features that the user's function gives a token.</summary>
    public FeatureKey[] CustomKeys(int position) =>
        asStrings is null
            ? []
            : [.. function!(asStrings, position).Where(name => !string.IsNullOrEmpty(name)).Select(CustomKey)];

    private FeatureKey CustomKey(string name) => new(FeatureSet.Custom, valueId(Encoding.UTF8.GetBytes(name)), 0, 0);

    private int Cell(int position, int trait) => ((FeatureSet.Reach + position) * traits.Length) + trait;

    private int Value(Atom atom, int position) => table[Cell(position + atom.Offset, atom.Trait)];

    private void ReadInContext(in SentenceView sentence, int trait)
    {
        var (kind, number) = traits[trait];
        int casing = kind == TraitKind.Casing ? Casing(sentence.Length) : 0;
        for (int i = 0, listedUntil = 0; i < sentence.Length; i++)
        {
            int matched =
                kind == TraitKind.List && i >= listedUntil ? set.Lists[number].Match(sentence, i, phrase, scratch) : 0;
            listedUntil = matched > 0 ? i + matched : listedUntil;
            table[Cell(i, trait)] = kind switch
            {
                TraitKind.Guess => guide.Value(i),
                TraitKind.Casing => casing,
                TraitKind.State => states!.Value(i),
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
    private int Casing(int length)
    {
        var (small, capital) = (0, 0);
        foreach (int type in types.AsSpan(0, length))
        {
            var shape = Types.Class(type);
            small += shape is Shape.Lower or Shape.Hyphenated ? 1 : 0;
            capital += shape is Shape.Capitalised or Shape.CapitalisedHyphenated or Shape.Upper ? 1 : 0;
        }

        return casings[
            capital == 0 ? 1
            : capital > small ? 2
            : 0
        ];
    }

    /// <summary>Tags a sentence with an HMM, whose tags then serve as values.</summary>
    private sealed class Labeller(Model model, ValueId valueId)
    {
        private readonly Scorer scorer = model.CreateScorer();
        private readonly TagMask free = new();
        private readonly int[] values =
        [
            .. Enumerable.Range(0, model.Tags.Count).Select(tag => valueId(model.Tags[tag])),
        ];
        private int[] path = [];

        public int[] Path => path;

        public int Value(int position) => path[position] < 0 ? -1 : values[path[position]];

        public void Label(in SentenceView sentence)
        {
            Buffers.Grow(ref path, sentence.Length);
            if (double.IsNegativeInfinity(scorer.Fill(sentence, free, Search.Pruned).Viterbi(path)))
            {
                path.AsSpan(0, sentence.Length).Fill(-1);
            }
        }
    }
}
