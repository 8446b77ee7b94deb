using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>Answers queries about sentences, for any model, by searching its lattices. It is one thread's.</summary>
internal sealed class Decoder(Model model)
{
    /// <summary>With more tags than this, paths through tags that the words never had are too many to list.</summary>
    private const int MaxTagsToWiden = 64;

    private const int MinibatchSentences = 1024;

    /// <summary>A minibatch's tokens times the tags, which is what a scorer's memory grows with.</summary>
    /// <remarks>A sentence that is summed in windows must fill a minibatch, so that it can only be the last.</remarks>
    private const int MinibatchScores = 1 << 20;

    private static readonly ConditionalWeakTable<Model, Pool<Decoder>> Pools = [];

    private readonly Lattices lattices = new(model);
    private readonly SparseLattice votes = new();
    private readonly Annotation annotation = Annotation.For(model.Tags, model.Schema);
    private readonly double[] scores = new double[MinibatchSentences];
    private int[] paths = [];
    private double[] stateMarginals = [];
    private FilterDecoder? filter;
    private SpanConfidence? spanConfidence;
    private Transitions? freeMoves;
    private int sentence; // of the minibatch
    private Coverage coverage; // what its answer has taken so far

    /// <summary>A batch to parse into, for whoever has borrowed the decoder.</summary>
    public SentenceBatch Batch { get; } = new();

    private ReadOnlySpan<int[]?> Held => lattices.Held(sentence);

    /// <summary>Lends a decoder, which keeps what it has worked out about words while the model lives.</summary>
    public static Pool<Decoder>.Loan Borrow(Model model) =>
        Pools.GetValue(model, owner => new Pool<Decoder>(() => new Decoder(owner))).Borrow();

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

    /// <returns>The answer for each sentence, which is valid until the next is asked for.</returns>
    public IEnumerable<Annotation> Tag(Minibatch sentences, Query query) =>
        TryTag(sentences, query).Select(answer => answer ?? throw DeadEnd(sentences.Batch[annotation.Sentence]));

    /// <returns>The same, with null for a sentence that has no path.</returns>
    public IEnumerable<Annotation?> TryTag(Minibatch sentences, Query query)
    {
        for (Minibatch batch; sentences.Count > 0; sentences = sentences.Skip(batch.Count))
        {
            batch = sentences.Take(MinibatchSentences, MinibatchScores / Math.Max(64, model.States.Count));
            if (batch.Count > 1 && Lattices.IsWindowed(batch.Only(batch.Count - 1)))
            {
                batch = batch with { Count = batch.Count - 1 };
            }
            else if (IsLong(batch.Only(0)))
            {
                foreach (var piece in new LongAnswers(model, lattices, batch, query, annotation).Find())
                {
                    yield return piece;
                }

                continue;
            }

            Buffers.Grow(ref paths, batch.Tokens);
            lattices.Fill(batch, query).Viterbi(paths, scores, lattices.Beam);
            for (int s = 0; s < batch.Count; s++)
            {
                var (start, length) = batch.Positions(sentence = s);
                annotation.Reset(length, batch.First + s);
                paths.AsSpan(start, length).CopyTo(annotation.Path);
                yield return Answer(batch.Only(s), scores[s], query);
            }
        }
    }

    /// <summary>The log probability of one sentence's words with its held tags, summed over the rest.</summary>
    /// <remarks>For a model that is not generative, it is that of those tags given the words.</remarks>
    public double Score(Minibatch one, Query exact)
    {
        if (IsLong(one))
        {
            return new LongDecoder(model, lattices, one, exact).Score();
        }

        var lattice = lattices.Fill(one, exact);
        sentence = 0;

        // An HMM's own distribution has the illegal paths too.
        lattice.Transitions = model.IsGenerative ? model.Transitions : lattice.Transitions;
        double score = lattice.ForwardBackward(0, default);
        return model.IsGenerative ? score : Math.Min(0, score - LogPartition(Coverage.Possible));
    }

    /// <summary>The trellis in which one sentence's best path lies.</summary>
    public Trellis Trellis(Minibatch one, Query query) => Tag(one, query).Select(_ => Trellis(coverage)).Single();

    /// <summary>Only genomes and readings are this long.</summary>
    private static bool IsLong(Minibatch one) => one.Tokens > Limits.SentenceTokens;

    private Annotation? Answer(Minibatch one, double score, Query query)
    {
        for (coverage = query.Coverage; double.IsNegativeInfinity(score);)
        {
            if (coverage == Coverage.All)
            {
                return null;
            }

            coverage = coverage < Coverage.Possible ? Coverage.Possible : Coverage.All;
            lattices.Of(sentence, coverage, Held).Lattice.Viterbi(annotation.Path, new Span<double>(ref score));
        }

        Chains.ToTags(annotation.Path, model.StatesPerTag);
        bool windowed = Lattices.IsWindowed(one) && query.Options is { Decoder: Decoding.Viterbi, Nbest: 0 };
        var best = query.WantsRivals && !windowed ? FindRivals(one, query) : null;
        best?.ForEach(path => Chains.ToTags(path.Tags, model.StatesPerTag));
        bool posterior = query.Options.Decoder != Decoding.Viterbi;
        if (best is not null && !posterior)
        {
            annotation.BeatsPruning = !annotation.Path.SequenceEqual(best[0].Tags);
            best[0].Tags.CopyTo(annotation.Path);
            score = best[0].Score;
        }

        if (query.Options is { NeedsMarginals: true, Decoder: not Decoding.Filter })
        {
            ShowMarginals(query.Options, windowed);
        }

        if (query.Scored)
        {
            // A pruned total will do only for a path that came from that same lattice.
            var over = Held.IsEmpty && !posterior ? coverage : AtLeast(Coverage.Possible);
            bool widens = over == Coverage.Likely && model.PruningShows;
            over = widens ? Coverage.Plausible : over;
            if (posterior || widens)
            {
                int[]?[] path = Array.ConvertAll(annotation.Path.ToArray(), model.StatesOf);
                score = lattices.LogTotal(sentence, posterior ? Coverage.Possible : over, path);
            }

            double total = model.IsGenerative ? 0 : LogPartition(over);
            annotation.LogProbability = Capped(score - total);
            annotation.Best = best is null ? null : Normalised(best, total);
        }

        return annotation;
    }

    private List<ScoredPath> Normalised(List<ScoredPath> paths, double total) =>
        paths.ConvertAll(path => path with { Score = Capped(path.Score - total) });

    /// <summary>A probability can be above 1 only by rounding, but a density of readings can be anything.</summary>
    private double Capped(double log) =>
        model is { IsGenerative: true, Schema.Readings: not null } ? log : Math.Min(0, log);

    private Coverage AtLeast(Coverage least) => coverage > least ? coverage : least;

    /// <summary>Finds the marginals, the path that they vote for and the n best, as far as each is wanted.</summary>
    private List<ScoredPath>? FindRivals(Minibatch one, Query query)
    {
        var (options, each) = (query.Options, model.StatesPerTag);
        var (lattice, number) = lattices.Of(sentence, AtLeast(Coverage.Plausible), Held);
        if (options.Decoder == Decoding.Filter)
        {
            (filter ??= new FilterDecoder(model)).Run(one, query, annotation, starts: true);
        }
        else if (options.NeedsMarginals || options.Decoder == Decoding.Posterior)
        {
            var marginals = annotation.ReserveMarginals();
            Buffers.Grow(ref stateMarginals, each > 1 ? (long)marginals.Length * each : 0);
            var ofStates = each > 1 ? stateMarginals.AsSpan(0, marginals.Length * each) : marginals;
            lattice.ForwardBackward(number, ofStates);
            if (each > 1)
            {
                Chains.ToTags(ofStates, marginals);
            }

            if (options.Decoder == Decoding.Posterior)
            {
                Vote(marginals);
            }
        }

        if (options.Nbest == 0)
        {
            return null;
        }

        coverage = AtLeast(Coverage.Plausible);
        var best = lattice.Trellis(number).BestPaths(options.Nbest, each);
        if (best.Count < options.Nbest && coverage == Coverage.Plausible)
        {
            best = Trellis(coverage = Coverage.Possible).BestPaths(options.Nbest, each);
        }

        bool widens = best.Count < options.Nbest && options.Exact && model.Tags.Count <= MaxTagsToWiden;
        return widens ? Trellis(Coverage.All).BestPaths(options.Nbest, each) : best;
    }

    private void ShowMarginals(TagOptions options, bool windowed)
    {
        var rows = windowed
            ? lattices.Marginals(AtLeast(Coverage.Plausible)).SelectMany(annotation.Rows)
            : annotation.Reserved();
        annotation.Show(rows, options.Marginals, options.Confidence);
        if (annotation.SpanConfidence is [_, ..] && !windowed)
        {
            var (lattice, number) = lattices.Of(sentence, AtLeast(Coverage.Plausible), Held);
            annotation.SpanConfidence = (spanConfidence ??= new SpanConfidence(model)).Of(annotation, lattice, number);
        }
    }

    /// <summary>Posterior decoding: the legal path whose marginals have the largest sum.</summary>
    private void Vote(ReadOnlySpan<double> marginals)
    {
        int tags = model.Tags.Count;
        votes.Reset((freeMoves ??= Transitions.Free(tags)).Legal(model.Tags), annotation.Length);
        for (int i = 0; i < annotation.Length; i++)
        {
            votes.Add(marginals.Slice(i * tags, tags), min: double.Epsilon);
        }

        votes.Viterbi(annotation.Path, stackalloc double[1]);
    }

    private Trellis Trellis(Coverage over)
    {
        var (lattice, number) = lattices.Of(sentence, over, Held);
        return lattice.Trellis(number);
    }

    /// <summary>The log of the sum over all paths, which makes a conditional model's scores probabilities.</summary>
    private double LogPartition(Coverage over) =>
        lattices.LogTotal(sentence, over, default) is var total && double.IsFinite(total)
            ? total
            : lattices.LogTotal(sentence, Coverage.All, default);

    private HmmException DeadEnd(in SentenceView tokens)
    {
        int position = Trellis(Coverage.All).FirstDeadEnd(out bool emitted);
        return tokens.Error(position, Impossible(tokens.Word(position), emitted, held: !Held.IsEmpty));
    }
}
