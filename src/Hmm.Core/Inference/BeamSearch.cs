using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Hmm.Corpora;
using Hmm.Numerics;

namespace Hmm.Inference;

/// <summary>Viterbi on a <see cref="SparseLattice"/>, which drops the paths that fall out of its beam.</summary>
/// <remarks>
/// A step of one sentence has only a few sums to do, and would spend most of its time on wrongly foreseen branches and
/// on waiting for memory. So several sentences take each step together, in long loops that choose by arithmetic.
/// </remarks>
internal sealed class BeamSearch
{
    /// <summary>Sentences that need more hypotheses than this between them go one by one, to save memory.</summary>
    private const int MostTogether = 1 << 18;

    private Hypothesis[] kept = new Hypothesis[256]; // those of every step so far that were within the beam
    private Offer[] offers = []; // those of the present step: [sentence, candidate, group]
    private Front[] fronts = [];
    private int[] live = []; // the sentences that have not ended
    private int liveCount;

    /// <summary>Finds each sentence's best path. One that has none gets the tag -1 throughout.</summary>
    /// <param name="lattice">The candidates of one sentence, or of several laid end to end.</param>
    /// <param name="sentences">The positions of each.</param>
    /// <param name="paths">The tag of each position.</param>
    /// <returns>The sum of the paths' scores.</returns>
    public double Run(SparseLattice lattice, ReadOnlySpan<Slice> sentences, Span<int> paths)
    {
        ushort boundary = (ushort)lattice.Transitions.Boundary;
        liveCount = sentences.Length;
        Buffers.Grow(ref kept, liveCount);
        Buffers.Grow(ref fronts, liveCount);
        Buffers.Grow(ref live, liveCount);
        for (int i = 0; i < liveCount; i++)
        {
            kept[i] = new Hypothesis(new Offer(0, boundary, (ushort)i, -1), boundary, 0);
            fronts[i] = new Front { Groups = 1, Winner = -1 };
            live[i] = i;
        }

        for (int step = 0, from = 0, to = liveCount; from < to; step++)
        {
            long count = Open(lattice, sentences, step);
            if (to + count > MostTogether && sentences.Length > 1)
            {
                return RunApart(lattice, sentences, paths);
            }

            Buffers.Grow(ref offers, count);
            Extend(lattice, from, to);
            (from, to) = (to, Prune(lattice, (int)count, to));
        }

        double total = 0;
        for (int i = 0; i < sentences.Length; i++)
        {
            total += fronts[i].Winner < 0 ? double.NegativeInfinity : fronts[i].Best;
            FollowBack(fronts[i].Winner, paths.Slice(sentences[i].Start, sentences[i].Length));
        }

        return total;
    }

    private double RunApart(SparseLattice lattice, ReadOnlySpan<Slice> sentences, Span<int> paths)
    {
        double total = 0;
        for (int i = 0; i < sentences.Length; i++)
        {
            total += Run(lattice, sentences.Slice(i, 1), paths);
        }

        return total;
    }

    /// <summary>Gives each sentence its next candidates, and room for an offer from each group to each.</summary>
    /// <returns>How many offers there will be.</returns>
    private long Open(SparseLattice lattice, ReadOnlySpan<Slice> sentences, int step)
    {
        var (count, going) = (0L, 0);
        foreach (int sentence in live.AsSpan(0, liveCount))
        {
            ref var front = ref fronts[sentence];
            front.HasEnded = step == sentences[sentence].Length;
            front.Next = front.HasEnded ? default : lattice.Place(sentences[sentence].Start + step);
            (front.FirstOffer, front.Stride, front.Groups) = ((int)count, front.Groups, 0);
            front.Best = double.NegativeInfinity;
            count += (long)front.Stride * front.Next.Length;
            live[going] = sentence;
            going += Truth.Of(!front.HasEnded);
        }

        liveCount = going;
        return count;
    }

    /// <summary>δ(previous, tag) = max over before of δ(before, previous) + step.</summary>
    /// <remarks>
    /// Hypotheses that differ only in what the step forgets are a group, of which each candidate continues the best.
    /// </remarks>
    private void Extend(SparseLattice lattice, int from, int to)
    {
        var (transitions, candidates, context) = (lattice.Transitions, lattice.Candidates, lattice.Context);
        var (all, made) = (kept, offers);
        for (int h = from, latestFirst = -1; h < to; h++)
        {
            ref readonly var last = ref all[h];
            ref var front = ref fronts[last.Path.Sentence];
            double[] row = transitions.Row(last.Previous, last.Path.Tag);
            if (front.HasEnded)
            {
                double whole = last.Path.Score + row[transitions.Boundary];
                (front.Best, front.Winner) = whole > front.Best ? (whole, h) : (front.Best, front.Winner);
                continue;
            }

            // For each candidate, without a branch and with the offer as one vector:
            //     if (this is its group's first hypothesis || score > made[slot].Score)
            //         made[slot] = new Offer(score, next.Tag, sentence, Back: h);
            int slot = front.FirstOffer + last.Group;
            var opens = Vector128.Create(-(long)Truth.Of(slot != latestFirst)).AsDouble();
            latestFirst = front.Next.Length > 0 ? slot : -1;
            var (sofar, tag, best) = (last.Path.Score, (int)last.Path.Tag, Vector128.Create(front.Best));
            long link = ((long)h << 32) | ((long)last.Path.Sentence << 16);
            foreach (ref readonly var next in candidates.AsSpan(front.Next.Start, front.Next.Length))
            {
                var score = Vector128.Create(sofar + row[next.Tag] + context[next.Context + tag] + next.Score);
                var offer = score.AsInt64().WithElement(1, link + next.Tag).AsDouble();
                ref var held = ref Unsafe.As<Offer, Vector128<double>>(ref made[slot]);
                var wins = Vector128.GreaterThan(score, Vector128.Create(held[0])) | opens;
                held = Vector128.ConditionalSelect(wins, offer, held);
                best = Vector128.ConditionalSelect(Vector128.GreaterThan(score, best), score, best);
                slot += front.Stride;
            }

            front.Best = best[0];
        }
    }

    /// <summary>Keeps the offers that are within their sentence's beam, and numbers their groups.</summary>
    /// <returns>Where they end. They start at <paramref name="end"/>.</returns>
    private int Prune(SparseLattice lattice, int count, int end)
    {
        Buffers.Grow(ref kept, (long)end + count);
        var (all, sentences, beam) = (kept, fronts, lattice.Beam);

        // Offers lie in the order of their tags, so a group's are neighbours. In the first order, all are one group.
        int remembered = -Truth.Of(lattice.Transitions.SecondOrder);
        int latest = -1;
        foreach (ref readonly var offer in offers.AsSpan(0, count))
        {
            ref var front = ref sentences[offer.Sentence];
            int keep = Truth.Of(offer.Score > front.Best - beam);
            int group = (offer.Sentence << 16) | (offer.Tag & remembered);
            int groups = front.Groups += keep & Truth.Of(group != latest);
            latest += (group - latest) & -keep;
            all[end] = new Hypothesis(offer, all[offer.Back].Path.Tag, groups - 1);
            end += keep;
        }

        return end;
    }

    private void FollowBack(int winner, Span<int> path)
    {
        for (int position = path.Length - 1; position >= 0; position--)
        {
            (path[position], winner) = winner < 0 ? (-1, -1) : (kept[winner].Path.Tag, kept[winner].Path.Back);
        }
    }

    /// <summary>A path: its score, its last tag and the hypothesis that it continues.</summary>
    /// <remarks><see cref="Extend"/> builds it as one vector, so the order of its fields matters.</remarks>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Offer(double Score, ushort Tag, ushort Sentence, int Back);

    /// <summary>The best path so far that ends in two tags, and its group among its sentence's.</summary>
    private readonly record struct Hypothesis(Offer Path, int Previous, int Group);

    /// <summary>A sentence at the present step.</summary>
    private struct Front
    {
        public double Best;
        public Slice Next;
        public int FirstOffer;
        public int Stride; // how many groups make offers
        public int Groups; // how many the offers that are kept form
        public int Winner;
        public bool HasEnded;
    }
}
