using System.Runtime.CompilerServices;
using Hmm.Corpora;
using Hmm.Numerics;

namespace Hmm.Inference;

/// <summary>Viterbi on a <see cref="SparseLattice"/>, which drops the paths that fall out of its beam.</summary>
/// <remarks>
/// A step has only a few sums to do, and would spend most of its time waiting for their terms to come from memory. So
/// several sentences take turns, and a step chooses by arithmetic: then no branch waits for a term, and the processor
/// goes on to the next sentence meanwhile.
/// </remarks>
internal sealed class BeamSearch
{
    private Hypothesis[] hypotheses = new Hypothesis[256]; // those of every position so far
    private Front[] fronts = [];

    /// <summary>What is added to a group's best score: nothing, or at a new group enough to forget it.</summary>
    private static ReadOnlySpan<double> Forget => [0, double.NegativeInfinity];

    /// <summary>Finds each sentence's best path. One that has none gets the tag -1 throughout.</summary>
    /// <param name="lattice">The candidates of one sentence, or of several laid end to end.</param>
    /// <param name="sentences">The positions of each.</param>
    /// <param name="paths">The tag of each position.</param>
    /// <returns>The sum of the paths' scores.</returns>
    public double Run(SparseLattice lattice, ReadOnlySpan<Slice> sentences, Span<int> paths)
    {
        int boundary = lattice.Transitions.Boundary;
        hypotheses[0] = new Hypothesis(0, (ushort)boundary, (ushort)boundary, -1);
        Buffers.Grow(ref fronts, sentences.Length);
        for (int i = 0; i < sentences.Length; i++)
        {
            fronts[i] = new Front { Sentence = sentences[i], Position = sentences[i].Start, To = 1 };
        }

        double total = 0;
        for (int live = sentences.Length, used = 1; live > 0;)
        {
            for (int i = 0; i < live; i++)
            {
                ref var front = ref fronts[i];
                Prune(ref front, lattice.Beam);
                if (front.Position < front.Sentence.End && front.From < front.To)
                {
                    used = Extend(ref front, lattice, used);
                    continue;
                }

                total += Finish(front, lattice.Transitions, paths.Slice(front.Sentence.Start, front.Sentence.Length));
                fronts[i--] = fronts[--live];
            }
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Prune(ref Front front, double beam)
    {
        var all = hypotheses;
        var (kept, least) = (front.From, front.Best - beam);
        for (int h = kept, to = front.To; h < to; h++)
        {
            double score = all[h].Score;
            all[kept] = all[h];
            kept += Truth.Of(score > least);
        }

        front.To = kept;
    }

    /// <summary>One step: δ(previous, tag) = max over before of δ(before, previous) + step.</summary>
    /// <remarks>
    /// Hypotheses lie in the order of their last tag. So those that differ only in what the step forgets are
    /// neighbours: a group, of which each candidate continues the best. In the first order, all are one group.
    /// </remarks>
    /// <returns>Where the new hypotheses end. They start at <paramref name="used"/>.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Extend(ref Front front, SparseLattice lattice, int used)
    {
        var next = lattice[front.Position++];
        var (transitions, context, from) = (lattice.Transitions, lattice.Context, front.From);
        int remembered = -Truth.Of(transitions.SecondOrder);
        Buffers.Grow(ref hypotheses, used + ((long)(1 + ((front.To - from) & remembered)) * next.Length));
        var all = hypotheses;
        var latest = new ReadOnlySpan<Hypothesis>(all, from, front.To - from);
        var (slot, best) = (used - 1, double.NegativeInfinity);
        foreach (ref readonly var candidate in next)
        {
            var (most, back, group) = (0.0, 0, -1);
            for (int h = 0; h < latest.Length; h++)
            {
                ref readonly var last = ref latest[h];
                double score =
                    last.Score
                    + transitions.Row(last.Previous, last.Tag)[candidate.Tag]
                    + context[candidate.Context + last.Tag]
                    + candidate.Score;
                int opens = Truth.Of((last.Tag & remembered) != group);
                (group, slot, most) = (last.Tag & remembered, slot + opens, most + Forget[opens]);
                back += (h - back) & -Truth.Of(score > most);
                (most, best) = (double.MaxNative(most, score), double.MaxNative(best, score));
                all[slot] = new Hypothesis(most, (ushort)candidate.Tag, last.Tag, from + back);
            }
        }

        (front.From, front.To, front.Best) = (used, slot + 1, best);
        return slot + 1;
    }

    /// <summary>Takes the step to the stop, at which all paths meet, and follows the best back.</summary>
    private double Finish(in Front front, Transitions transitions, Span<int> path)
    {
        var (best, winner) = (double.NegativeInfinity, -1);
        for (int h = front.From; h < front.To; h++)
        {
            var last = hypotheses[h];
            double score = last.Score + transitions.Row(last.Previous, last.Tag)[transitions.Boundary];
            (best, winner) = score > best ? (score, h) : (best, winner);
        }

        for (int position = path.Length - 1; position >= 0; position--)
        {
            (path[position], winner) = winner < 0 ? (-1, -1) : (hypotheses[winner].Tag, hypotheses[winner].Back);
        }

        return best;
    }

    /// <summary>The best path so far that ends in two tags, and the hypothesis that it continues.</summary>
    private readonly record struct Hypothesis(double Score, ushort Tag, ushort Previous, int Back);

    /// <summary>How far a sentence has come: its next position, its latest hypotheses and their best score.</summary>
    private struct Front
    {
        public Slice Sentence;
        public int Position;
        public int From;
        public int To;
        public double Best;
    }
}
