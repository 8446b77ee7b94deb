using System.Runtime.CompilerServices;
using Hmm.Corpora;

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
    private readonly BeamSearch search = new();
    private Candidate[] own = new Candidate[256];
    private int used;
    private Candidate[] candidates = []; // its own, or those that it was lent
    private Slice[] places = new Slice[64]; // [position]: where its candidates are
    private int length;
    private float[] zeros = [];
    private Trellis? trellis;

    public Transitions Transitions { get; private set; } = null!;

    /// <summary>Rows of scores by previous tag. The row at 0 is all zeros.</summary>
    public float[] Context { get; set; } = [];

    /// <summary>How far below the best at its position a partial path may score before Viterbi drops it.</summary>
    public double Beam { get; private set; }

    public override int Length => length;

    public Span<Candidate> this[int position]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(candidates, places[position].Start, places[position].Length);
    }

    /// <summary>The candidates of every position.</summary>
    public Candidate[] Candidates => candidates;

    /// <summary>Where a position's are among them.</summary>
    public Slice Place(int position) => places[position];

    public void Reset(Transitions transitions, double beam = double.MaxValue)
    {
        Buffers.Grow(ref zeros, transitions.Tags + 1);
        Transitions = transitions;
        Context = zeros;
        Beam = beam;
        (length, used) = (0, 0);
    }

    /// <summary>Sets every position at once, to candidates that stay where they are.</summary>
    public void Borrow(Candidate[] all, ReadOnlySpan<Slice> positions)
    {
        Buffers.Grow(ref places, positions.Length);
        positions.CopyTo(places);
        (candidates, length) = (all, positions.Length);
    }

    /// <summary>Adds a position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<Candidate> position)
    {
        var room = Room(position.Length);
        for (int i = 0; i < room.Length; i++)
        {
            room[i] = position[i];
        }

        EndPosition(position.Length);
    }

    /// <summary>
    /// Adds a position from the score of every tag, leaving out those below <paramref name="least"/>.
    /// </summary>
    public void Add(ReadOnlySpan<double> scores, double least = double.MinValue)
    {
        var room = Room(scores.Length);
        int count = 0;
        for (int tag = 0; tag < scores.Length; tag++)
        {
            if (scores[tag] >= least)
            {
                room[count++] = new Candidate(tag, 0, scores[tag]);
            }
        }

        EndPosition(count);
    }

    public override double Viterbi(Span<int> path) => search.Run(this, [new Slice(0, length)], path);

    /// <summary>The same for a lattice that holds several sentences, end to end.</summary>
    public void Viterbi(ReadOnlySpan<Slice> sentences, Span<int> paths) => search.Run(this, sentences, paths);

    public override double Sum(Span<double> marginals) => ToTrellis().Sum(marginals);

    public override Trellis ToTrellis() => (trellis ??= new Trellis()).Build(this);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Candidate> Room(int count)
    {
        Buffers.Grow(ref own, (long)used + count);
        return new Span<Candidate>(own, used, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndPosition(int count)
    {
        Buffers.Grow(ref places, length + 1);
        places[length++] = new Slice(used, count);
        used += count;
        if (candidates != own)
        {
            candidates = own;
        }
    }
}
