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
    /// How far below a token's best tag another may score, before any transition, and stay in a pruned lattice.
    /// </summary>
    private const float Beam = 7;

    /// <summary>
    /// The lead, on the word and its two neighbours alone, that settles a token for the guide's guess.
    /// </summary>
    private const float ClearLead = 9.5f;

    /// <summary>
    /// A pruned lattice leaves out a well-known word's weaker hints: tags that it had once in 250 times.
    /// </summary>
    private const float WeakestHint = 0.2f;

    private readonly LinearModel model;
    private readonly WeightLayout layout;
    private readonly SparseLattice lattice = new();
    private readonly float[] scores;
    private readonly double[] terms;
    private readonly int[] found;

    /// <summary>
    /// Whether a word says most about its tag. Span tags, and users' own features, can overrule any word.
    /// </summary>
    private readonly bool wordsDecide;

    private FeatureReader reader;
    private WordScores words;
    private readonly Candidate[] every;
    private readonly Candidate[] open; // the tags that the model allows the present token
    private readonly Candidate[] held; // those that the user does

    public LinearScorer(LinearModel model)
    {
        (this.model, layout) = (model, model.Layout);
        (scores, terms) = (new float[layout.Width], new double[layout.Tags]);
        wordsDecide = model.Tags.Scheme == SpanScheme.None && model.Set.IsBuiltIn;
        every = [.. Enumerable.Range(0, layout.Tags).Select(tag => new Candidate(tag, 0, 0))];
        (open, held) = (new Candidate[layout.Tags], new Candidate[layout.Tags]);
        (reader, words) = (NewReader(), new WordScores(model));
        found = new int[words.Rest.Length];
    }

    public override Lattice Fill(in SentenceView sentence, TagMask mask, Search search)
    {
        if (reader.Types.Bytes + words.Bytes > Budget)
        {
            (reader, words) = (NewReader(), new WordScores(model));
        }

        reader.Read(sentence);
        words.CatchUp(reader.Types);
        lattice.Reset(search == Search.Unmasked ? model.Scores : model.LegalScores);
        for (int i = 0; i < sentence.Length; i++)
        {
            var candidates = Candidates(i, sentence.Length, search, mask[i] is null);
            lattice.Add(mask[i] is { } tags ? Hold(tags) : candidates);
            if (model.Kind == ModelKind.Memm)
            {
                Normalise(i, candidates);
            }
        }

        return lattice;
    }

    private FeatureReader NewReader() => new(model.Set, model.Guide, model.Index.Values.Find, model.Function);

    private Span<Candidate> Candidates(int position, int length, Search search, bool free)
    {
        var candidates = Allowed(reader.Type(position), search);
        if (candidates.Length == 1 && search == Search.Quick && free)
        {
            return candidates;
        }

        words.Sum(
            position > 0 ? reader.Type(position - 1) : -1,
            reader.Type(position),
            position + 1 < length ? reader.Type(position + 1) : -1,
            scores
        );
        if (reader.Guess(position) is >= 0 and int guess)
        {
            scores[guess] += model.Weights[layout.Agreement];
            if (search <= Search.Pruned && wordsDecide && IsClear(guess, candidates))
            {
                open[0] = new Candidate(guess, 0, 0);
                candidates = open.AsSpan(0, 1);
            }
        }

        if (candidates.Length == 1 && search == Search.Quick && free)
        {
            return candidates;
        }

        AddTheRest(position);
        return Within(search <= Search.Pruned ? Beam : float.PositiveInfinity, candidates);
    }

    /// <summary>The tags that a word may take, not yet scored.</summary>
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
            count += hint.Strength > WeakestHint || !few ? 1 : 0;
        }

        return count > 0 ? open.AsSpan(0, count) : every;
    }

    /// <summary>Whether the guide's guess leads every other candidate by so much that the rest cannot matter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsClear(int guess, ReadOnlySpan<Candidate> candidates)
    {
        float least = scores[guess] - ClearLead;
        foreach (var candidate in candidates)
        {
            if (scores[candidate.Tag] > least && candidate.Tag != guess)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The candidates that score within a beam of the best, with their scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Candidate> Within(float beam, ReadOnlySpan<Candidate> candidates)
    {
        float best = float.NegativeInfinity;
        foreach (var candidate in candidates)
        {
            best = float.MaxNative(best, scores[candidate.Tag]);
        }

        int kept = 0;
        foreach (var candidate in candidates)
        {
            open[kept] = new Candidate(candidate.Tag, 0, scores[candidate.Tag]);
            kept += scores[candidate.Tag] >= best - beam ? 1 : 0;
        }

        return open.AsSpan(0, kept);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTheRest(int position)
    {
        // All are found before any is added, so that their cache misses overlap.
        int count = 0;
        foreach (var template in words.Rest)
        {
            found[count] = model.Index.Find(reader.Key(template, position));
            count += found[count] >= 0 ? 1 : 0;
        }

        foreach (int feature in found.AsSpan(0, count))
        {
            layout.Gather(feature, model.Weights, scores);
        }

        foreach (var key in reader.CustomKeys(position))
        {
            if (model.Index.Find(key) is >= 0 and int feature)
            {
                layout.Gather(feature, model.Weights, scores);
            }
        }
    }

    private Span<Candidate> Hold(int[] tags)
    {
        for (int i = 0; i < tags.Length; i++)
        {
            held[i] = new Candidate(tags[i], 0, scores[tags[i]]);
        }

        return held.AsSpan(0, tags.Length);
    }

    /// <summary>Makes each step into a token a probability, as a MEMM has it.</summary>
    /// <remarks>A step's normaliser depends only on the tag that it leaves, so it is charged to that tag.</remarks>
    private void Normalise(int position, ReadOnlySpan<Candidate> candidates)
    {
        foreach (ref var charged in lattice[Math.Max(0, position - 1)])
        {
            double[] steps = model.Scores.Row(position > 0 ? charged.Tag : layout.Tags);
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
