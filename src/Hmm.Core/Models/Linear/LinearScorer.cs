using Hmm.Features;

namespace Hmm.Models.Linear;

/// <summary>Scores tokens by a <see cref="LinearModel"/>, summing each spelling's own features once.</summary>
internal sealed class LinearScorer : SparseScorer
{
    /// <summary>The memory that what is known of the spellings may take before it is all forgotten.</summary>
    private const long Budget = 96 << 20;

    /// <summary>How far below its token's best a tag may score and be likely, or be plausible.</summary>
    private const float LikelyMargin = 6;
    private const float PlausibleMargin = 12;

    /// <summary>The lead, on the word and its two neighbours alone, that makes the guess the only likely tag.</summary>
    private const float ClearLead = 8.5f;

    /// <summary>The same for the tag O, which most tokens have.</summary>
    private const float OutsideLead = 7;

    /// <summary>A well-known word's weaker hints are not likely: tags that it had once in 250 times.</summary>
    private const float WeakestHint = 0.2f;

    /// <summary>How many tokens are scored together.</summary>
    private const int Run = 32;

    private readonly LinearModel model;
    private readonly WeightLayout layout;
    private readonly GatherQueue queue;
    private readonly float[] scores; // [token of the run, tag]
    private readonly int[] settled = new int[Run]; // a token's tag, if it needs no scores, or -1
    private readonly int[] unsettled = new int[Run];
    private readonly Window[] windows = new Window[Run];
    private readonly int[] tags; // some of the present token's
    private readonly float[] scratch;
    private readonly double[] terms;
    private readonly Candidate[] rivals;

    /// <summary>Whether a word says most about its tag. Spans and users' features can overrule any word.</summary>
    private readonly bool wordsDecide;

    /// <summary>The tag O, if the words can settle that a token is in no span; otherwise -1.</summary>
    private readonly int outside;

    private readonly int statesPerTag;
    private readonly RealWeights? reals;
    private FeatureReader reader;
    private WordScores words;
    private int[] onlyTags = []; // [type]: its one likely tag, or -1
    private int typesSeen;

    public LinearScorer(LinearModel model)
    {
        (this.model, layout, queue) = (model, model.Layout, model.CreateQueue());
        (scores, scratch) = (new float[Run * layout.Width], new float[layout.Tags]);
        (tags, terms, rivals) = (new int[layout.Tags], new double[layout.Tags], new Candidate[layout.Tags]);
        wordsDecide = model.Tags.Scheme == SpanScheme.None && model.Set.IsBuiltIn;
        (reader, words, statesPerTag) = (NewReader(), new WordScores(model), model.StatesPerTag);
        outside = statesPerTag > 1 && model.Set.IsBuiltIn ? model.Tags.Find("O") : -1;
        int[] realRows = RealWeights.RowsOf(model.Set, model.Index);
        reals = realRows.Length > 0 ? new RealWeights(layout, realRows).From(model.Weights) : null;
    }

    /// <summary>Tags of readings last, so one that trails by far at a row may still win over the run.</summary>
    public override double Beam => reals is null ? 6 * model.Scale : double.MaxValue;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Fill(in Minibatch batch, SparseLattice lattice, in Pruning pruning)
    {
        Read(batch);
        for (int first = 0, tokens = batch.Tokens; first < tokens; first += Run)
        {
            int end = Math.Min(first + Run, tokens);
            foreach (int i in SumWords(first, end, pruning))
            {
                settled[i - first] = Weigh(i, pruning);
            }

            queue.AddTo(scores);
            for (int i = first; i < end; i++)
            {
                AddPosition(i, lattice, pruning);
            }
        }
    }

    private FeatureReader NewReader() =>
        new(model.Set, new StackedTagger(model.Stacked), model.Index.Values.Find, model.Function);

    private void Read(in Minibatch batch)
    {
        if (reader.Types.Bytes + words.Bytes > Budget)
        {
            (reader, words, typesSeen) = (NewReader(), new WordScores(model), 0);
        }

        reader.Read(batch);
        words.CatchUp(reader.Types);
        Buffers.Grow(ref onlyTags, reader.Types.Count);
        for (; typesSeen < reader.Types.Count; typesSeen++)
        {
            onlyTags[typesSeen] = Allowed(typesSeen, Coverage.Likely) is [int only] ? only : -1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> ScoresOf(int position) => new(scores, position % Run * layout.Width, layout.Width);

    /// <summary>Scores tokens by their words and neighbours, unless a word has one tag and needs no score.</summary>
    /// <returns>The tokens that it scored.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> SumWords(int first, int end, in Pruning pruning)
    {
        bool settles = pruning is { Coverage: Coverage.Likely, OrderOnly: true };
        int count = 0;
        for (int i = first; i < end; i++)
        {
            int only = settled[i - first] = settles && pruning.HeldAt(i) is null ? onlyTags[reader.Type(i)] : -1;
            int place = (i - first) * layout.Width;
            windows[count] = new Window(reader.Type(i, -1), reader.Type(i), reader.Type(i, 1), place);
            unsettled[count] = i;
            count += Branchless.Bit(only < 0);
        }

        words.Rows.Sum(windows.AsSpan(0, count), scores);
        return unsettled.AsSpan(0, count);
    }

    /// <summary>Adds the guess to a token's scores, and queues its other features if they matter.</summary>
    /// <returns>The token's tag, if that is settled and needs no score; otherwise -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Weigh(int position, in Pruning pruning)
    {
        var row = ScoresOf(position);
        reals?.Score(reader.Reals(position), row);
        var (guess, free) = (reader.Guess(position), pruning.HeldAt(position) is null);
        foreach (ref float score in guess < 0 ? default : row.Slice(guess * statesPerTag, statesPerTag))
        {
            score += model.Weights[layout.Agreement];
        }

        float guessed = guess < 0 ? 0 : row[guess * statesPerTag];
        KeepOnly(row, free ? Allowed(reader.Type(position), pruning.Coverage) : default);
        bool mayBeClear =
            guess >= 0 && free && pruning.Coverage == Coverage.Likely && (wordsDecide || guess == outside);
        guess *= statesPerTag;
        if (mayBeClear && IsClear(guess, guessed - (wordsDecide ? ClearLead : OutsideLead), row))
        {
            if (pruning.OrderOnly)
            {
                return guess;
            }

            row.Fill(float.NegativeInfinity);
            row[guess] = guessed;
        }

        CompiledTemplate.Queue(words.Rest, reader.Table, reader.Row(position), queue, position % Run * row.Length);
        foreach (var key in reader.CustomKeys(position))
        {
            queue.Open(1, position % Run * row.Length).Set(0, key.Fingerprint);
        }

        return -1;
    }

    /// <summary>The tags that a word may take; none if it may take any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<int> Allowed(int type, Coverage coverage)
    {
        bool few = layout.Tags <= LinearModel.MaxTagsForAll;
        bool hinted = few
            ? coverage == Coverage.Likely && wordsDecide && reader.Types.Familiarity(type) == WordTypes.BestKnown
            : coverage != Coverage.All;
        int count = 0;
        foreach (var hint in hinted ? reader.Types.Hints(type) : default)
        {
            tags[count] = hint.Tag;
            count += Branchless.Bit((hint.Strength > WeakestHint) | !few);
        }

        return tags.AsSpan(0, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void KeepOnly(Span<float> row, Span<int> allowed)
    {
        if (!allowed.IsEmpty)
        {
            FloatRows.KeepOnly(row, allowed, scratch);
        }
    }

    /// <summary>Whether every tag but the guess is below a bar, so that the other features cannot matter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsClear(int guess, float bar, Span<float> row) =>
        FloatRows.CountAbove(row, bar) == Branchless.Bit(row[guess] > bar);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddPosition(int position, SparseLattice lattice, in Pruning pruning)
    {
        var row = ScoresOf(position);
        Span<int> listed = pruning.HeldAt(position) ?? Covered(position, pruning.Coverage);
        var candidates = lattice.Add(listed.Length);
        for (int i = 0; i < candidates.Length; i++)
        {
            candidates[i] = new Candidate(listed[i], 0, model.Scale * row[listed[i]]);
        }

        if (model.Kind == ModelKind.Memm)
        {
            // A held token's moves are still shares of what the model alone would allow there.
            bool held = pruning.HeldAt(position) is not null;
            KeepOnly(row, held ? Allowed(reader.Type(position), pruning.Coverage) : default);
            Normalise(position, held ? Covered(position, pruning.Coverage) : listed, lattice);
        }
    }

    /// <summary>The tags that a free token lists. A settled one's only tag scores 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<int> Covered(int position, Coverage coverage)
    {
        if (settled[position % Run] is >= 0 and int tag)
        {
            ScoresOf(position)[tag] = 0;
            return settled.AsSpan(position % Run, 1);
        }

        float margin =
            reals is not null ? float.PositiveInfinity
            : coverage == Coverage.Likely ? LikelyMargin
            : coverage == Coverage.Plausible ? PlausibleMargin / (float)Math.Min(1, model.Scale)
            : float.PositiveInfinity;
        return FloatRows.Within(ScoresOf(position), margin, tags);
    }

    private void Normalise(int position, ReadOnlySpan<int> listed, SparseLattice lattice)
    {
        for (int i = 0; i < listed.Length; i++)
        {
            rivals[i] = new Candidate(listed[i], 0, ScoresOf(position)[listed[i]]);
        }

        bool first = reader.Type(position, -1) == FeatureIndex.Before;
        LocalNormaliser.Charge(
            lattice,
            position,
            first,
            rivals.AsSpan(0, listed.Length),
            model.Steps,
            model.Scale,
            terms
        );
    }
}
