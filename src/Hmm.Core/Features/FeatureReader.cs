using System.Text;

namespace Hmm.Features;

/// <summary>
/// Reads every attribute of some tokens into a table, from which any template's feature is a few lookups.
/// </summary>
/// <remarks>
/// Training and tagging both read through this, so they cannot disagree. It is one thread's scratch memory.
/// </remarks>
internal sealed class FeatureReader
{
    private readonly FeatureSet set;
    private readonly TokenAttribute[] attributes;
    private readonly ValueId valueId;
    private readonly FeatureFunction? function;
    private readonly IStackedTagger stacked;
    private readonly ILabeller? labeller;
    private readonly int[] tagValues;
    private readonly int[] stateValues;
    private readonly int[] casings;
    private readonly int[] blankets; // [casing]
    private readonly ArrayBufferWriter<byte> phrase = new();
    private readonly ArrayBufferWriter<byte> scratch = new();
    private readonly int stride;
    private readonly int margin;
    private int[] table = []; // a row for each token, and rows of a boundary around each sentence
    private int[] rows = []; // [position]: where its row starts
    private int[] types = [];
    private int[] rowTypes = []; // [row of the table]
    private int[] guesses = [];
    private Casing?[] blanketOf = []; // [sentence]
    private int[] states = [];
    private FeatureKey[][] custom = [];
    private float[] reals = []; // [position, real-valued feature]

    /// <param name="set">What to read.</param>
    /// <param name="stacked">The tagger whose guesses and word counts are features.</param>
    /// <param name="valueId">Numbers the values.</param>
    /// <param name="function">The user's own features, if the set has any.</param>
    public FeatureReader(FeatureSet set, IStackedTagger stacked, ValueId valueId, FeatureFunction? function)
    {
        if (set.HasFunction && function is null)
        {
            throw new HmmException(
                "This model was trained with a feature function. In C#, give it the same one with Tagger.With."
            );
        }

        (this.set, this.stacked, this.valueId, attributes) = (set, stacked, valueId, [.. set.Attributes]);
        (this.function, labeller) = (set.HasFunction ? function : null, set.States?.CreateLabeller());
        (tagValues, stateValues) = (Values(stacked.Tags), labeller is null ? [] : Values(labeller.Tags));
        casings = [valueId("mixed"u8), valueId("lower"u8), valueId("capitals"u8)];
        blankets = set.FoldsCase ? [casings[1], valueId("upper"u8), valueId("title"u8)] : [];
        Types = new WordTypes(set, stacked, valueId);
        (stride, margin) = (set.Stride, set.Margin);
    }

    public WordTypes Types { get; }

    public ReadOnlySpan<int> Table => table;

    /// <summary>Where a token's row starts in the table.</summary>
    public int Row(int position) => rows[position];

    /// <summary>The type of a token's word, or of its neighbour, which may be a boundary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Type(int position, int offset = 0) => table[rows[position] + ((offset + 1) * stride) - 1];

    /// <summary>The stacked tagger's tag for a token, or -1 if it found no path.</summary>
    public int Guess(int position) => guesses[position];

    public FeatureKey Key(in CompiledTemplate template, int position) => template.Key(table, rows[position]);

    /// <summary>The values of a token's real-valued features.</summary>
    public ReadOnlySpan<float> Reals(int position) =>
        set.Reals is { Count: var count } ? reals.AsSpan(position * count, count) : default;

    /// <summary>The features that the user's function gives a token.</summary>
    public FeatureKey[] CustomKeys(int position) => function is null ? [] : custom[position];

    /// <param name="casing">What the sentences are taken to be written in; null for what they are written in.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(in Minibatch batch, Casing? casing = null)
    {
        var whole = batch.Whole;
        Buffers.Grow(ref types, whole.Length);
        Buffers.Grow(ref guesses, whole.Length);
        Buffers.Grow(ref states, whole.Length);
        Types.Find(whole, types.AsSpan(0, whole.Length));
        FoldCase(batch, casing);
        stacked.Label(batch, types.AsSpan(0, whole.Length), guesses);
        labeller?.Label(batch, types.AsSpan(0, whole.Length), states);
        Lay(batch);
        for (int s = 0; s < batch.Count; s++)
        {
            int start = batch.Positions(s).Start;
            for (int attribute = 0; attribute < attributes.Length; attribute++)
            {
                if (!attributes[attribute].IsOfWord)
                {
                    ReadInContext(batch[s], start, attribute, blanketOf[s]);
                }
            }

            if (set.Reals is { } real)
            {
                Buffers.Grow(ref reals, (long)batch.Tokens * real.Count);
                real.Read(batch[s].Readings, reals.AsSpan(start * real.Count));
            }

            if (function is not null)
            {
                AskFunction(batch[s].ToSentence() with { Tags = null }, start);
            }
        }
    }

    /// <summary>Takes the case from the words of each sentence in which it says nothing about them.</summary>
    private void FoldCase(in Minibatch batch, Casing? casing)
    {
        Buffers.Grow(ref blanketOf, batch.Count);
        for (int s = 0; s < batch.Count && set.FoldsCase; s++)
        {
            var sentence = types.AsSpan(batch.Positions(s).Start, batch.Positions(s).Length);
            blanketOf[s] = casing ?? Casings.Blanket(sentence, Types.Cases);
            foreach (ref int type in blanketOf[s] is null ? default : sentence)
            {
                type = Types.Caseless(type);
            }
        }
    }

    /// <summary>Gives each token a row with the values of its word, and each sentence its margins.</summary>
    private void Lay(in Minibatch batch)
    {
        int count = batch.Tokens + (2 * margin * batch.Count);
        Buffers.Grow(ref rows, batch.Tokens);
        Buffers.Grow(ref rowTypes, count);
        Buffers.Grow(ref table, (long)count * stride);
        for (int s = 0, row = 0; s < batch.Count; s++, row += margin)
        {
            var (start, length) = batch.Positions(s);
            rowTypes.AsSpan(row, margin).Clear(); // to FeatureIndex.Before
            row += margin;
            for (int i = start; i < start + length; i++, row++)
            {
                (rowTypes[row], rows[i]) = (types[i], row * stride);
            }

            rowTypes.AsSpan(row, margin).Fill(FeatureIndex.After);
        }

        Rows.Gather(Types.Table, stride, rowTypes.AsSpan(0, count), table);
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

    private void ReadInContext(in SentenceView sentence, int start, int attribute, Casing? blanket)
    {
        var (kind, number) = attributes[attribute];
        int casing =
            kind != AttributeKind.Casing ? 0
            : blanket is null ? CasingOf(types.AsSpan(start, sentence.Length))
            : blankets[(int)blanket];
        for (int i = 0, listedUntil = 0; i < sentence.Length; i++)
        {
            bool mayStart = kind == AttributeKind.List && i >= listedUntil;
            int matched = mayStart ? set.Lists[number].Match(sentence, i, phrase, scratch) : 0;
            listedUntil = matched > 0 ? i + matched : listedUntil;
            table[rows[start + i] + attribute] = kind switch
            {
                AttributeKind.Guess => tagValues[guesses[start + i] + 1],
                AttributeKind.Casing => casing,
                AttributeKind.State => stateValues[states[start + i] + 1],
                AttributeKind.Column => valueId(Spelling.Compose(sentence.Feature(i, number))),
                _ => valueId(
                    matched > 0 ? "B"u8
                    : i < listedUntil ? "I"u8
                    : "O"u8
                ),
            };
        }
    }

    /// <summary>A capital says little in a headline, and so does the lack of one where the writer uses none.</summary>
    private int CasingOf(ReadOnlySpan<int> sentence)
    {
        var (small, capital) = (0, 0);
        var cases = Types.Cases;
        foreach (int type in sentence)
        {
            small += Branchless.Bit((cases[type] & Cases.IsSmallWord) != 0);
            capital += Branchless.Bit((cases[type] & Cases.IsCapitalWord) != 0);
        }

        return casings[
            capital == 0 ? 1
            : capital > small ? 2
            : 0
        ];
    }

    /// <summary>The value of having no tag, and then that of each of a model's tags.</summary>
    private int[] Values(TagSet tags) => [-1, .. tags.All.Select(tag => valueId(tags[tag]))];
}
