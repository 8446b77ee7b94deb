using System.Runtime.CompilerServices;
using Hmm.Corpora;
using Hmm.Features;
using Hmm.Inference;
using Hmm.Numerics;

namespace Hmm.Models.Linear;

/// <summary>
/// Fills a sparse lattice from a <see cref="LinearModel"/>, summing each spelling's own features once.
/// </summary>
internal sealed class LinearScorer : Scorer
{
    /// <summary>The memory that what is known of the spellings may take before it is all forgotten.</summary>
    private const long Budget = 96 << 20;

    /// <summary>
    /// In a pruned lattice, how far a tag may score below its token's best, and a path below the best so far.
    /// </summary>
    private const float Beam = 6;

    /// <summary>How far a tag may score below its token's best in a lenient lattice.</summary>
    private const float LenientBeam = 12;

    /// <summary>
    /// The lead, on the word and its two neighbours alone, that settles a token for the guide's guess.
    /// </summary>
    private const float ClearLead = 8.5f;

    /// <summary>
    /// A pruned lattice leaves out a well-known word's weaker hints: tags that it had once in 250 times.
    /// </summary>
    private const float WeakestHint = 0.2f;

    /// <summary>How many tokens are scored together.</summary>
    private const int Run = 32;

    private readonly LinearModel model;
    private readonly WeightLayout layout;
    private readonly SparseLattice lattice = new();
    private readonly FeatureQueue queue;
    private readonly float[] scores; // [token of the run, tag]
    private readonly int[] settled = new int[Run]; // a token's tag, if it needs no scores, or -1
    private readonly int[] unsettled = new int[Run];
    private readonly double[] terms;

    /// <summary>
    /// Whether a word says most about its tag. Span tags, and users' own features, can overrule any word.
    /// </summary>
    private readonly bool wordsDecide;

    private FeatureReader reader;
    private WordScores words;
    private int[] onlyTags = []; // [type]: the one tag that a quick search allows it, or -1
    private int typesSeen;
    private readonly Candidate[] open; // the tags that the model allows the present token
    private readonly Candidate[] held; // those that the user does

    public LinearScorer(LinearModel model)
    {
        (this.model, layout) = (model, model.Layout);
        (scores, terms) = (new float[Run * layout.Width], new double[layout.Tags]);
        wordsDecide = model.Tags.Scheme == SpanScheme.None && model.Set.IsBuiltIn;
        (open, held) = (new Candidate[layout.Tags], new Candidate[layout.Tags]);
        (reader, words) = (NewReader(), new WordScores(model));
        queue = new FeatureQueue(model);
    }

    public override Lattice Fill(in SentenceView sentence, TagMask mask, Search search)
    {
        Fill(new Passage(sentence, stackalloc Slice[1]), mask, search);
        return lattice;
    }

    public override void BestPaths(in Passage passage, Span<int> paths)
    {
        Fill(passage, TagMask.Free, Search.Quick);
        lattice.Viterbi(passage.Sentences, paths);
    }

    private FeatureReader NewReader() => new(model.Set, model.Guide, model.Index.Values.Find, model.Function);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(in Passage passage, TagMask mask, Search search)
    {
        if (reader.Types.Bytes + words.Bytes > Budget)
        {
            (reader, words, typesSeen) = (NewReader(), new WordScores(model), 0);
        }

        reader.Read(passage);
        words.CatchUp(reader.Types);
        Buffers.Grow(ref onlyTags, reader.Types.Count);
        for (; typesSeen < reader.Types.Count; typesSeen++)
        {
            onlyTags[typesSeen] = Allowed(typesSeen, Search.Quick) is [var only] ? only.Tag : -1;
        }

        lattice.Reset(
            search == Search.Unmasked ? model.Scores : model.LegalScores,
            search <= Search.Pruned ? Beam : double.MaxValue
        );
        for (int first = 0; first < passage.Whole.Length; first += Run)
        {
            int end = Math.Min(first + Run, passage.Whole.Length);
            foreach (int i in Unsettled(first, end, mask, search))
            {
                settled[i - first] = Weigh(i, search, free: mask[i] is null);
            }

            queue.AddTo(scores);
            for (int i = first; i < end; i++)
            {
                AddPosition(i, search, mask[i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> ScoresOf(int position) => new(scores, position % Run * layout.Width, layout.Width);

    /// <summary>Settles the tokens whose word has only one tag, if no score is wanted.</summary>
    /// <returns>The other tokens, whose words' rows it has asked for.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> Unsettled(int first, int end, TagMask mask, Search search)
    {
        int count = 0;
        for (int i = first; i < end; i++)
        {
            int only = settled[i - first] = search == Search.Quick && mask[i] is null ? onlyTags[reader.Type(i)] : -1;
            unsettled[count] = i;
            count += Truth.Of(only < 0);
        }

        foreach (int i in unsettled.AsSpan(0, count))
        {
            words.Fetch(reader.Type(i, -1), reader.Type(i), reader.Type(i, 1));
        }

        return unsettled.AsSpan(0, count);
    }

    /// <summary>Scores a token by its word and its neighbours, and queues its other features if they matter.</summary>
    /// <returns>The token's tag, if that is settled and no score is wanted; otherwise -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Weigh(int position, Search search, bool free)
    {
        var allowed = free ? Allowed(reader.Type(position), search) : default;
        var row = ScoresOf(position);
        words.Sum(reader.Type(position, -1), reader.Type(position), reader.Type(position, 1), row);
        int guess = reader.Guess(position);
        float guessed = guess < 0 ? 0 : row[guess] += model.Weights[layout.Agreement];
        if (!allowed.IsEmpty)
        {
            ScoreRow.KeepOnly(row, allowed);
        }

        if (guess >= 0 && free && search <= Search.Pruned && wordsDecide && IsClear(guess, guessed, row))
        {
            if (search == Search.Quick)
            {
                return guess;
            }

            row.Fill(float.NegativeInfinity);
            row[guess] = guessed;
        }

        queue.Add(words.Rest, reader.Table, reader.Row(position), position % Run * row.Length);
        foreach (var key in reader.CustomKeys(position))
        {
            queue.Add(key, position % Run * row.Length);
        }

        return -1;
    }

    /// <summary>The tags that a word may take, not yet scored; none if it may take any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Candidate> Allowed(int type, Search search)
    {
        bool few = layout.Tags <= LinearModel.MostTagsForAll;
        bool hinted = few
            ? search <= Search.Pruned && wordsDecide && reader.Types.Familiarity(type) == WordTypes.BestKnown
            : search != Search.Widened;
        int count = 0;
        foreach (var hint in hinted ? reader.Types.Hints(type) : default)
        {
            open[count] = new Candidate(hint.Tag, 0, 0);
            count += Truth.Of((hint.Strength > WeakestHint) | !few);
        }

        return open.AsSpan(0, count);
    }

    /// <summary>Whether the guide's guess leads every other tag by so much that the rest cannot matter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsClear(int guess, float guessed, Span<float> row) =>
        ScoreRow.CountAbove(row, guessed - ClearLead) == Truth.Of(row[guess] > guessed - ClearLead);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddPosition(int position, Search search, int[]? tags)
    {
        var row = ScoresOf(position);
        var candidates = tags is null ? Open(position, search) : Hold(tags, row);
        lattice.Add(candidates);
        if (model.Kind != ModelKind.Memm)
        {
            return;
        }

        // A held token's steps are still shares of what the model alone would allow there.
        if (tags is not null && Allowed(reader.Type(position), search) is { IsEmpty: false } allowed)
        {
            ScoreRow.KeepOnly(row, allowed);
        }

        Normalise(position, tags is null ? candidates : Open(position, search));
    }

    /// <summary>The tags that the search keeps at a token, with their scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Candidate> Open(int position, Search search)
    {
        if (settled[position % Run] is >= 0 and int tag)
        {
            open[0] = new Candidate(tag, 0, 0);
            return open.AsSpan(0, 1);
        }

        float beam =
            search <= Search.Pruned ? Beam
            : search == Search.Lenient ? LenientBeam
            : float.PositiveInfinity;
        return ScoreRow.Within(ScoresOf(position), beam, open);
    }

    private Span<Candidate> Hold(int[] tags, Span<float> row)
    {
        for (int i = 0; i < tags.Length; i++)
        {
            held[i] = new Candidate(tags[i], 0, row[tags[i]]);
        }

        return held.AsSpan(0, tags.Length);
    }

    /// <summary>Makes each step into a token a probability, as a MEMM has it.</summary>
    /// <remarks>A step's normaliser depends only on the tag that it leaves, so it is charged to that tag.</remarks>
    private void Normalise(int position, ReadOnlySpan<Candidate> candidates)
    {
        bool first = reader.Type(position, -1) == FeatureIndex.Before;
        foreach (ref var charged in lattice[first ? position : position - 1])
        {
            double[] steps = model.Scores.Row(first ? layout.Tags : charged.Tag);
            for (int i = 0; i < candidates.Length; i++)
            {
                terms[i] = steps[candidates[i].Tag] + candidates[i].Score;
            }

            charged = charged with
            {
                Score = charged.Score - Distribution.LogSumExp(terms.AsSpan(0, candidates.Length)),
            };
        }
    }
}
