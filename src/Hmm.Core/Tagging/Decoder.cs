using Hmm.Corpora;
using Hmm.Inference;
using Hmm.Models;
using Hmm.Text;

namespace Hmm.Tagging;

/// <summary>What to ask of each sentence. It never changes, so threads share it.</summary>
/// <param name="Options">The user's options.</param>
/// <param name="Constraints">What those hold tokens to.</param>
/// <param name="Scored">Whether the path's probability is wanted, which can cost a pass of its own.</param>
internal sealed record Query(TagOptions Options, Constraints Constraints, bool Scored)
{
    public static Query For(Model model, TagOptions? options, bool scored)
    {
        options ??= new TagOptions();
        options.Validate();
        return new Query(options, new Constraints(model.Tags, options), scored);
    }

    /// <summary>Whether it asks for nothing but the path that a quick search finds.</summary>
    public bool IsPlain =>
        !Scored
        && Constraints.IsEmpty
        && Options is { Exact: false, Marginals: false, Nbest: 0, Decoder: not Decoding.Posterior };

    /// <summary>What to read of a corpus to answer it.</summary>
    public Selection Selection(Model model, string? column) =>
        new Selection(Options.KeepTags ? TagUse.Optional : TagUse.Ignored, column).For(model.Schema) with
        {
            Words = model.Words,
        };
}

/// <summary>
/// Answers queries about sentences, for any model. It is one thread's scratch memory: borrow it from the model.
/// </summary>
internal sealed class Decoder(Model model)
{
    /// <summary>With more tags than this, paths through tags that the words never had are too many to list.</summary>
    private const int MostTagsToWiden = 64;

    /// <summary>A passage's tokens times the tags, which is what a scorer's memory grows with.</summary>
    private const int PassageScores = 1 << 18;

    private readonly Scorer scorer = model.CreateScorer();
    private readonly TagMask mask = new();
    private readonly SparseLattice votes = new();
    private readonly Annotation annotation = Annotation.For(model);
    private int[] paths = [];
    private Transitions? legalMoves;
    private Search search; // what the latest best path took to find

    /// <summary>A batch to parse into, for whoever has borrowed the decoder.</summary>
    public SentenceBatch Batch { get; } = new();

    /// <summary>
    /// Puts one sentence that a program gave into <see cref="Batch"/>, which stays empty if it has no token.
    /// </summary>
    public SentenceBatch Parse(Sentence sentence, Query query)
    {
        Batch.Reset(null, query.Selection(model, null));
        Batch.Add(sentence);
        return Batch;
    }

    /// <returns>The answer, which is valid until the next call.</returns>
    public Annotation Tag(in SentenceView sentence, Query query) => TryTag(sentence, query) ?? throw DeadEnd(sentence);

    /// <summary>Tags and writes the sentences from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public void Tag(SentenceBatch batch, int first, int end, Query query, BlockWriter writer)
    {
        Span<Slice> room = stackalloc Slice[Passage.MostSentences];
        bool plain = query.IsPlain;
        while (first < end)
        {
            var passage = new Passage(batch, first, end, PassageScores / Math.Max(64, model.Tags.Count), room);
            Buffers.Grow(ref paths, passage.Whole.Length);
            if (plain)
            {
                scorer.BestPaths(passage, paths);
            }

            foreach (var (start, length) in passage.Sentences)
            {
                var sentence = batch[first++];
                annotation.Reset(length);
                paths.AsSpan(start, length).CopyTo(annotation.Path);
                writer.Write(sentence, plain && paths[start] >= 0 ? annotation : Tag(sentence, query));
            }
        }
    }

    /// <returns>The answer, or null if the sentence has no path.</returns>
    public Annotation? TryTag(in SentenceView sentence, Query query)
    {
        var options = query.Options;
        if (FindPath(sentence, query, out double score) is not { } lattice)
        {
            return null;
        }

        bool posterior = options.Decoder == Decoding.Posterior;
        if ((options.Marginals || options.Nbest > 0 || posterior) && search < Search.Lenient)
        {
            // Pruning that keeps the best path still drops its rivals, and those are what is asked for.
            lattice = scorer.Fill(sentence, mask, Search.Lenient);
        }

        if (options.Marginals || posterior)
        {
            var marginals = annotation.ReserveMarginals(options.Marginals);
            lattice.Sum(marginals);
            if (posterior)
            {
                Vote(marginals);
            }
        }

        var best = options.Nbest > 0 ? BestPaths(sentence, lattice, options) : null;
        if (best is not null && !posterior)
        {
            best[0].Tags.CopyTo(annotation.Path);
            score = best[0].Score;
        }

        if (query.Scored)
        {
            // A pruned total will do only for a path that came from that same lattice.
            bool narrow = mask.IsFree && !posterior;
            score = posterior ? PathScore(sentence, annotation.Path) : score;
            double total = model.IsGenerative
                ? 0
                : LogTotal(sentence, narrow ? search : (Search)Math.Max((int)search, (int)Search.Exact));
            annotation.LogProbability = Math.Min(0, score - total);
            annotation.Best = best?.ConvertAll(path => path with { Score = Math.Min(0, path.Score - total) });
        }

        return annotation;
    }

    /// <summary>
    /// The log probability of the words with the tags that the query holds them to, summed over the rest.
    /// </summary>
    /// <remarks>For a model that is not generative, it is that of those tags given the words.</remarks>
    public double Score(in SentenceView sentence, Query query)
    {
        query.Constraints.Fill(sentence, mask);
        double score = scorer.Fill(sentence, mask, model.IsGenerative ? Search.Unmasked : Search.Exact).Sum(default);
        return model.IsGenerative ? score : Math.Min(0, score - LogTotal(sentence, Search.Exact));
    }

    /// <summary>The lattice in which the sentence's best path lies.</summary>
    public Lattice LatticeOf(in SentenceView sentence, Query query) =>
        FindPath(sentence, query, out _) ?? throw DeadEnd(sentence);

    /// <summary>Why a sentence has no path, given the word at which the last path ends.</summary>
    public static string Impossible(ReadOnlySpan<byte> word, bool emitted, bool held) =>
        (emitted, held) switch
        {
            (_, true) =>
                $"no tagging agrees with the given tags at {Quoting.Quote(word)}. Change or free the tags around it.",
            (false, _) =>
                $"no state emits {Quoting.Quote(word)}, so this sentence is impossible. Add the word to the model.",
            _ =>
                $"no path through the model gets past {Quoting.Quote(word)}. Smooth the model, or add the missing step.",
        };

    /// <summary>Fills the lattice, more widely if it has no path, and leaves its best path in the annotation.</summary>
    private Lattice? FindPath(in SentenceView sentence, Query query, out double score)
    {
        annotation.Reset(sentence.Length);
        query.Constraints.Fill(sentence, mask);
        var first =
            query.Options.Exact ? Search.Exact
            : query.Scored ? Search.Pruned
            : Search.Quick;
        for (search = first; ; search = search < Search.Exact ? Search.Exact : Search.Widened)
        {
            var lattice = scorer.Fill(sentence, mask, search);
            score = lattice.Viterbi(annotation.Path);
            if (score > double.NegativeInfinity || search == Search.Widened)
            {
                return score > double.NegativeInfinity ? lattice : null;
            }
        }
    }

    private HmmException DeadEnd(in SentenceView sentence)
    {
        int position = scorer.Fill(sentence, mask, Search.Widened).ToTrellis().FirstDeadEnd(out bool emitted);
        return sentence.Error(position, Impossible(sentence.Word(position), emitted, held: !mask.IsFree));
    }

    private List<ScoredPath> BestPaths(in SentenceView sentence, Lattice lattice, TagOptions options)
    {
        search = (Search)Math.Max((int)search, (int)Search.Lenient);
        var paths = NBest.Find(lattice.ToTrellis(), options.Nbest);
        if (paths.Count < options.Nbest && search == Search.Lenient)
        {
            paths = NBest.Find(scorer.Fill(sentence, mask, search = Search.Exact).ToTrellis(), options.Nbest);
        }

        return paths.Count < options.Nbest && options.Exact && model.Tags.Count <= MostTagsToWiden
            ? NBest.Find(scorer.Fill(sentence, mask, Search.Widened).ToTrellis(), options.Nbest)
            : paths;
    }

    /// <summary>Posterior decoding: the legal path whose marginals have the largest sum.</summary>
    private void Vote(ReadOnlySpan<double> marginals)
    {
        int tags = model.Tags.Count;
        votes.Reset(legalMoves ??= model.Tags.Legal(Transitions.Free(tags)));
        for (int i = 0; i < annotation.Length; i++)
        {
            votes.Add(marginals.Slice(i * tags, tags), least: double.Epsilon);
        }

        votes.Viterbi(annotation.Path);
    }

    private double PathScore(in SentenceView sentence, ReadOnlySpan<int> path)
    {
        mask.Reset(path.Length);
        for (int i = 0; i < path.Length; i++)
        {
            mask[i] = model.Tags.Only(path[i]);
        }

        return scorer.Fill(sentence, mask, Search.Exact).Sum(default);
    }

    /// <summary>
    /// The log of the sum over all paths, by which a conditional model's scores become probabilities.
    /// </summary>
    private double LogTotal(in SentenceView sentence, Search over)
    {
        mask.Reset(sentence.Length);
        double total = scorer.Fill(sentence, mask, over).Sum(default);
        return double.IsFinite(total) ? total : scorer.Fill(sentence, mask, Search.Widened).Sum(default);
    }
}
