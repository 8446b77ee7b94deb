namespace Hmm.Inference;

/// <summary>Viterbi on a <see cref="SparseLattice"/>, which drops the paths that fall out of its beam.</summary>
/// <remarks>A step of one sentence has only a few sums to do, so several sentences take each step together.</remarks>
internal sealed class SparseViterbi
{
    /// <summary>Sentences that need more hypotheses than this between them go one by one, to save memory.</summary>
    private const int MaxTogether = 1 << 17;

    /// <summary>The hypotheses of more sentences than this would crowd the model out of the cache.</summary>
    private const int MaxSentences = 64;

    private readonly BeamStep beamStep = new();
    private Transitions? transitions; // those that it has
    private Hypothesis[] kept = new Hypothesis[256]; // those of every step so far that were within the beam
    private int[] ends = []; // [step]: where the hypotheses end that it starts from
    private Extension[] extensions = new Extension[256]; // those of the present step: [sentence, candidate, group]
    private readonly Beam[] beams = new Beam[MaxSentences];
    private readonly int[] live = new int[MaxSentences]; // the sentences that have not ended
    private int liveCount;

    /// <summary>See <see cref="Lattice.Viterbi"/>.</summary>
    public void Run(SparseLattice lattice, double width, Span<int> paths, Span<double> scores)
    {
        for (int first = 0; first < lattice.Sentences.Length; first += MaxSentences)
        {
            var sentences = lattice.Sentences.Slice(first, Math.Min(MaxSentences, lattice.Sentences.Length - first));
            bool together = Search(lattice, sentences, width);
            for (int i = 0; i < sentences.Length; i++)
            {
                if (!together)
                {
                    Search(lattice, sentences.Slice(i, 1), width);
                }

                var beam = beams[together ? i : 0];
                scores[first + i] = beam.Winner < 0 ? double.NegativeInfinity : beam.Best;
                FollowBack(beam.Winner, paths.Slice(sentences[i].Start, sentences[i].Length));
            }
        }
    }

    /// <summary>Searches one sentence with no beam, and gives all its hypotheses.</summary>
    public Trellis Trellis(SparseLattice lattice, Slice sentence)
    {
        Buffers.Grow(ref ends, sentence.Length + 1);
        Array.Clear(ends, 0, sentence.Length + 1);
        Search(lattice, [sentence], double.MaxValue);
        double best = beams[0].Winner < 0 ? double.NegativeInfinity : beams[0].Best;
        return new Trellis(lattice, sentence, kept, ends, best);
    }

    private void FollowBack(int h, Span<int> path)
    {
        var all = kept;
        for (int position = path.Length - 1; position >= 0; position--)
        {
            (path[position], h) = h < 0 ? (-1, -1) : (all[h].Path.Tag, all[h].Path.Back);
        }
    }

    /// <returns>False if several sentences took too much memory together.</returns>
    private bool Search(SparseLattice lattice, ReadOnlySpan<Slice> sentences, double width)
    {
        if (transitions != lattice.Transitions)
        {
            transitions = lattice.Transitions;
            beamStep.Use(transitions.Tags, transitions.SecondOrder, transitions.Row);
        }

        ushort boundary = (ushort)transitions.Boundary;
        liveCount = sentences.Length;
        for (int i = 0; i < liveCount; i++)
        {
            kept[i] = new Hypothesis(new Extension(0, boundary, (ushort)i, -1), boundary, i);
            beams[i] = new Beam { GroupsEnd = i + 1, Winner = -1 };
            live[i] = i;
        }

        for (int step = 0, from = 0, to = liveCount; from < to; step++)
        {
            long count = Open(lattice, sentences, step);
            if (to + count > MaxTogether && sentences.Length > 1)
            {
                return false;
            }

            Buffers.Grow(ref ends, step + 1);
            Buffers.Grow(ref extensions, count);
            Buffers.Grow(ref kept, to + count);
            var lent = (lattice.Candidates, lattice.Context);
            beamStep.Extend(kept, Slice.Between(from, ends[step] = to), beams, lent, extensions);
            (from, to) = (to, beamStep.Prune(extensions.AsSpan(0, (int)count), beams, width, kept, to));
        }

        return true;
    }

    /// <summary>Gives each sentence its next candidates, and room for each to extend each group.</summary>
    /// <returns>How many extensions there will be.</returns>
    private long Open(SparseLattice lattice, ReadOnlySpan<Slice> sentences, int step)
    {
        var (count, going, group) = (0L, 0, 0);
        foreach (int sentence in live.AsSpan(0, liveCount))
        {
            ref var beam = ref beams[sentence];
            beam.HasEnded = step == sentences[sentence].Length;
            beam.Next = beam.HasEnded ? default : lattice.Place(sentences[sentence].Start + step);
            beam.Stride = (beam.GroupsEnd - group) & -Branchless.Bit(beam.GroupsEnd > group);
            (beam.FirstExtension, beam.GroupsEnd) = ((int)count - group, 0);
            group += beam.Stride;
            beam.Best = double.NegativeInfinity;
            count += (long)beam.Stride * beam.Next.Length;
            live[going] = sentence;
            going += Branchless.Bit(!beam.HasEnded);
        }

        liveCount = going;
        return count;
    }
}
