using System.Runtime.CompilerServices;
using Hmm.Corpora;
using Hmm.Features;
using Hmm.Inference;
using Hmm.Numerics;

namespace Hmm.Models.Linear;

/// <summary>Fills a sparse lattice from a <see cref="LinearModel"/>, summing each spelling's own features once.</summary>
internal sealed class LinearScorer : Scorer
{
    /// <summary>The memory that what is known of the spellings may take before it is all forgotten.</summary>
    private const long Budget = 96 << 20;

    /// <summary>How far below a token's best tag another may score, before any transition, and stay in a pruned lattice.</summary>
    private const float Beam = 7;

    private readonly LinearModel model;
    private readonly WeightLayout layout;
    private readonly SparseLattice lattice = new();
    private readonly float[] scores;
    private readonly double[] terms;
    private FeatureReader reader;
    private float[] ownScores = [];     // [type, tag]
    private int scoredTypes;
    private readonly Candidate[] open; // the tags that the model allows the present token
    private readonly Candidate[] held; // those that the user does

    public LinearScorer(LinearModel model)
    {
        (this.model, layout) = (model, model.Layout);
        (scores, terms) = (new float[layout.Width], new double[layout.Tags]);
        (open, held) = (new Candidate[layout.Tags], new Candidate[layout.Tags]);
        reader = NewReader();
    }

    public override Lattice Fill(in SentenceView sentence, TagMask mask, Search search)
    {
        if (reader.Types.Bytes + (4L * scoredTypes * layout.Width) > Budget)
        {
            (reader, scoredTypes) = (NewReader(), 0);
        }

        reader.Read(sentence);
        lattice.Reset(search == Search.Unmasked ? model.Scores : model.LegalScores);
        for (int i = 0; i < sentence.Length; i++)
        {
            ScoreNewType(i);
            var candidates = Candidates(i, search, mask[i] is null);
            lattice.Add(mask[i] is { } tags ? Hold(tags) : candidates);
            if (model.Kind == ModelKind.Memm)
            {
                Normalise(i, candidates);
            }
        }

        return lattice;
    }

    private FeatureReader NewReader() => new(model.Set, model.Guide, model.Index.Values.Find, model.Function);

    private void ScoreNewType(int position)
    {
        int type = reader.Type(position);
        if (type < scoredTypes)
        {
            return;
        }

        Buffers.Grow(ref ownScores, (long)++scoredTypes * layout.Width);
        var own = ownScores.AsSpan(type * layout.Width, layout.Width);
        own.Clear();
        Gather(model.Set.OwnTemplates, position, own);
        foreach (var hint in reader.Types.Hints(type))
        {
            own[hint.Tag] += hint.Strength * model.Weights[layout.Hint(reader.Types.Familiarity(type))];
        }
    }

    private Span<Candidate> Candidates(int position, Search search, bool free)
    {
        int type = reader.Type(position);
        bool pruned = search <= Search.Pruned;
        bool few = layout.Tags <= LinearModel.MostTagsForAll;
        bool hinted = few ? pruned && reader.Types.Familiarity(type) == WordTypes.BestKnown : search != Search.Widened;
        int count = 0;
        foreach (var hint in hinted ? reader.Types.Hints(type) : default)
        {
            open[count] = new Candidate(hint.Tag, 0, 0);
            count += hint.Strength > 0 || !few ? 1 : 0;
        }

        if (count == 1 && free && search == Search.Quick)
        {
            return open.AsSpan(0, 1);
        }

        Score(position, type);
        int all = count > 0 ? count : layout.Tags;
        float least = float.NegativeInfinity;
        for (int i = 0; i < all && pruned; i++)
        {
            least = float.MaxNative(least, scores[count > 0 ? open[i].Tag : i] - Beam);
        }

        int kept = 0;
        for (int i = 0; i < all; i++)
        {
            int tag = count > 0 ? open[i].Tag : i;
            open[kept] = new Candidate(tag, 0, scores[tag]);
            kept += scores[tag] >= least ? 1 : 0;
        }

        return open.AsSpan(0, kept);
    }

    private void Score(int position, int type)
    {
        ownScores.AsSpan(type * layout.Width, layout.Width).CopyTo(scores);
        Gather(model.Set.ContextTemplates, position, scores);
        foreach (var key in reader.CustomKeys(position))
        {
            Gather(key, scores);
        }

        if (reader.Guess(position) is >= 0 and int guess)
        {
            scores[guess] += model.Weights[layout.Agreement];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(Template[] templates, int position, Span<float> sums)
    {
        foreach (var template in templates)
        {
            Gather(reader.Key(template, position), sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Gather(FeatureKey key, Span<float> sums)
    {
        if (model.Index.Find(key) is >= 0 and int feature)
        {
            layout.Gather(feature, model.Weights, sums);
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

            charged = charged with { Score = charged.Score - Distribution.LogSumExp(terms.AsSpan(0, candidates.Length)) };
        }
    }
}
