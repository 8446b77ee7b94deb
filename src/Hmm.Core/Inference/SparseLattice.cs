using System.Runtime.CompilerServices;

namespace Hmm.Inference;

/// <summary>A tag that a token may take.</summary>
/// <param name="Tag">The tag.</param>
/// <param name="Context">Where its row starts in the lattice's context scores.</param>
/// <param name="Score">Its log score.</param>
internal readonly record struct Candidate(int Tag, int Context, double Score);

/// <summary>A lattice over each token's few candidate tags, of the first or second order.</summary>
/// <remarks>A step scores transition[before, previous, tag] + context[candidate, previous] + candidate.</remarks>
internal sealed class SparseLattice : Lattice
{
    private Candidate[] candidates = new Candidate[256];
    private int[] starts = new int[64]; // [Length + 1]: where each position's candidates start
    private int length;
    private float[] zeros = [];
    private Hypothesis[] hypotheses = new Hypothesis[256];
    private Trellis? trellis;

    public Transitions Transitions { get; private set; } = null!;

    /// <summary>Rows of scores by previous tag. The row at 0 is all zeros.</summary>
    public float[] Context { get; set; } = [];

    /// <summary>How far below the best at its position a partial path may score before Viterbi drops it.</summary>
    public double Beam { get; private set; }

    public override int Length => length;

    public Span<Candidate> this[int position] => candidates.AsSpan(starts[position]..starts[position + 1]);

    public void Reset(Transitions transitions, double beam = double.MaxValue)
    {
        Buffers.Grow(ref zeros, transitions.Tags + 1);
        Transitions = transitions;
        Context = zeros;
        Beam = beam;
        length = 0;
    }

    /// <summary>Adds a position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<Candidate> position)
    {
        int start = starts[length];
        Buffers.Grow(ref starts, length + 2);
        Buffers.Grow(ref candidates, (long)start + position.Length);
        var room = candidates.AsSpan(start, position.Length);
        for (int i = 0; i < room.Length; i++)
        {
            room[i] = position[i];
        }

        starts[++length] = start + position.Length;
    }

    /// <summary>
    /// Adds a position from the score of every tag, leaving out those below <paramref name="least"/>.
    /// </summary>
    public void Add(ReadOnlySpan<double> scores, double least = double.MinValue)
    {
        int end = starts[length];
        Buffers.Grow(ref starts, length + 2);
        Buffers.Grow(ref candidates, (long)end + scores.Length);
        for (int tag = 0; tag < scores.Length; tag++)
        {
            if (scores[tag] >= least)
            {
                candidates[end++] = new Candidate(tag, 0, scores[tag]);
            }
        }

        starts[++length] = end;
    }

    public override double Viterbi(Span<int> path)
    {
        int boundary = Transitions.Boundary;
        hypotheses[0] = new Hypothesis(0, boundary, boundary, -1);
        var (from, to) = (0, 1);
        for (int position = 0; position < length && from < to; position++)
        {
            var next = this[position];
            (from, to) = (to, to - from == 1 && next.Length == 1 ? Continue(from, next[0]) : Extend(from, to, next));
        }

        var (best, winner) = (double.NegativeInfinity, -1);
        for (int h = from; h < to; h++)
        {
            var last = hypotheses[h];
            double score = last.Score + Transitions.Row(last.Previous, last.Tag)[boundary];
            (best, winner) = score > best ? (score, h) : (best, winner);
        }

        for (int position = length - 1; position >= 0 && winner >= 0; position--)
        {
            path[position] = hypotheses[winner].Tag;
            winner = hypotheses[winner].Back;
        }

        return best;
    }

    public override double Sum(Span<double> marginals) => ToTrellis().Sum(marginals);

    public override Trellis ToTrellis() => (trellis ??= new Trellis()).Build(this);

    /// <summary>The step from the only hypothesis to the only candidate, which in most text is the commonest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Continue(int only, Candidate candidate)
    {
        Buffers.Grow(ref hypotheses, only + 2);
        var last = hypotheses[only];
        double score =
            last.Score
            + Transitions.Row(last.Previous, last.Tag)[candidate.Tag]
            + Context[candidate.Context + last.Tag]
            + candidate.Score;
        hypotheses[only + 1] = new Hypothesis(score, candidate.Tag, last.Tag, only);
        return only + 2;
    }

    /// <summary>
    /// One Viterbi step: δ(previous, tag) = max over before of δ(before, previous) + step, within the beam.
    /// </summary>
    /// <remarks>
    /// Hypotheses lie in the order of their last tag. So those that differ only in what the next step forgets are
    /// neighbours: a group, of which each candidate continues the best. In the first order, all are one group.
    /// </remarks>
    /// <returns>Where the new hypotheses end. They start at <paramref name="to"/>.</returns>
    private int Extend(int from, int to, ReadOnlySpan<Candidate> next)
    {
        var transitions = Transitions;
        float[] context = Context;
        bool grouped = transitions.SecondOrder;
        int groups = 1;
        for (int h = from + 1; h < to && grouped; h++)
        {
            groups += hypotheses[h].Tag != hypotheses[h - 1].Tag ? 1 : 0;
        }

        Buffers.Grow(ref hypotheses, to + ((long)groups * next.Length));
        var all = hypotheses;
        double best = double.NegativeInfinity;
        for (int h = from, group = -1; h < to; h++)
        {
            var last = all[h];
            bool opens = h == from || (grouped && last.Tag != all[h - 1].Tag);
            group += opens ? 1 : 0;
            double[] row = transitions.Row(last.Previous, last.Tag);
            int slot = to + group;
            foreach (ref readonly var candidate in next)
            {
                double score =
                    last.Score + row[candidate.Tag] + context[candidate.Context + last.Tag] + candidate.Score;
                if (opens || score > all[slot].Score)
                {
                    all[slot] = new Hypothesis(score, candidate.Tag, last.Tag, h);
                    best = double.MaxNative(best, score);
                }

                slot += groups;
            }
        }

        int kept = to;
        double least = best - Beam;
        for (int h = to, end = to + (groups * next.Length); h < end; h++)
        {
            all[kept] = all[h];
            kept += all[h].Score > least ? 1 : 0;
        }

        return kept;
    }

    /// <summary>The best path so far that ends in two tags, and the hypothesis that it continues.</summary>
    private readonly record struct Hypothesis(double Score, int Tag, int Previous, int Back);
}
