using System.Runtime.InteropServices;

namespace Hmm.Inference;

/// <summary>A partial path: its score, its last tag and the hypothesis that it continues.</summary>
/// <remarks>It is written as a score and one long, so the order of its fields matters.</remarks>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Extension(double Score, ushort Tag, ushort Sentence, int Back);

/// <summary>The best path so far that ends in two tags.</summary>
/// <param name="Previous">The tag before its last.</param>
/// <param name="Group">The same for hypotheses that differ only in what the next step forgets.</param>
internal readonly record struct Hypothesis(Extension Path, int Previous, int Group);

/// <summary>Viterbi on a <see cref="SparseLattice"/>, which drops the paths that fall out of its beam.</summary>
/// <remarks>
/// A step of one sentence has only a few sums to do, and would spend most of its time on wrongly foreseen branches and
/// on waiting for memory. So several sentences take each step together, in long loops that choose by arithmetic.
/// </remarks>
internal sealed class SparseViterbi
{
    /// <summary>Sentences that need more hypotheses than this between them go one by one, to save memory.</summary>
    private const int MaxTogether = 1 << 18;

    private Hypothesis[] kept = new Hypothesis[256]; // those of every step so far that were within the beam
    private int[] ends = []; // [step]: where the hypotheses end that it starts from
    private Extension[] extensions = []; // those of the present step: [sentence, candidate, group]
    private Beam[] beams = [];
    private int[] live = []; // the sentences that have not ended
    private int liveCount;

    /// <summary>See <see cref="Lattice.Viterbi"/>.</summary>
    public void Run(SparseLattice lattice, double width, Span<int> paths, Span<double> scores)
    {
        var sentences = lattice.Sentences;
        bool together = Search(lattice, sentences, width);
        for (int i = 0; i < sentences.Length; i++)
        {
            _ = together || Search(lattice, sentences.Slice(i, 1), width);
            var beam = beams[together ? i : 0];
            scores[i] = beam.Winner < 0 ? double.NegativeInfinity : beam.Best;
            for (int position = sentences[i].End - 1, h = beam.Winner; position >= sentences[i].Start; position--)
            {
                (paths[position], h) = h < 0 ? (-1, -1) : (kept[h].Path.Tag, kept[h].Path.Back);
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

    /// <returns>False if several sentences took too much memory together.</returns>
    private bool Search(SparseLattice lattice, ReadOnlySpan<Slice> sentences, double width)
    {
        ushort boundary = (ushort)lattice.Transitions.Boundary;
        liveCount = sentences.Length;
        Buffers.Grow(ref kept, liveCount);
        Buffers.Grow(ref beams, liveCount);
        Buffers.Grow(ref live, liveCount);
        for (int i = 0; i < liveCount; i++)
        {
            kept[i] = new Hypothesis(new Extension(0, boundary, (ushort)i, -1), boundary, 0);
            beams[i] = new Beam { Groups = 1, Winner = -1 };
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
            Extend(lattice, from, ends[step] = to);
            (from, to) = (to, Prune(lattice, width, (int)count, to));
        }

        return true;
    }

    /// <summary>Gives each sentence its next candidates, and room for each to extend each group.</summary>
    /// <returns>How many extensions there will be.</returns>
    private long Open(SparseLattice lattice, ReadOnlySpan<Slice> sentences, int step)
    {
        var (count, going) = (0L, 0);
        foreach (int sentence in live.AsSpan(0, liveCount))
        {
            ref var beam = ref beams[sentence];
            beam.HasEnded = step == sentences[sentence].Length;
            beam.Next = beam.HasEnded ? default : lattice.Place(sentences[sentence].Start + step);
            (beam.FirstExtension, beam.Stride, beam.Groups) = ((int)count, beam.Groups, 0);
            beam.Best = double.NegativeInfinity;
            count += (long)beam.Stride * beam.Next.Length;
            live[going] = sentence;
            going += Branchless.Bit(!beam.HasEnded);
        }

        liveCount = going;
        return count;
    }

    /// <summary>δ(previous, tag) = max over before of δ(before, previous) + step.</summary>
    private void Extend(SparseLattice lattice, int from, int to)
    {
        var (transitions, candidates, context) = (lattice.Transitions, lattice.Candidates, lattice.Context);
        var (all, made) = (kept, extensions);
        for (int h = from, latestFirst = -1; h < to; h++)
        {
            ref readonly var last = ref all[h];
            ref var beam = ref beams[last.Path.Sentence];
            double[] row = transitions.Row(last.Previous, last.Path.Tag);
            if (beam.HasEnded)
            {
                double whole = last.Path.Score + row[transitions.Boundary];
                (beam.Best, beam.Winner) = whole > beam.Best ? (whole, h) : (beam.Best, beam.Winner);
                continue;
            }

            // Each candidate extends the best hypothesis of each group.
            int slot = beam.FirstExtension + last.Group;
            int opensGroup = Branchless.Bit(slot != latestFirst);
            latestFirst = beam.Next.Length > 0 ? slot : -1;
            var (sofar, tag, best) = (last.Path.Score, (int)last.Path.Tag, beam.Best);
            long link = ((long)h << 32) | ((long)last.Path.Sentence << 16);
            foreach (ref readonly var next in candidates.AsSpan(beam.Next.Start, beam.Next.Length))
            {
                double score = sofar + row[next.Tag] + context[next.Context + tag] + next.Score;
                Branchless.KeepLarger(ref made[slot], score, link + next.Tag, opensGroup);
                best = double.MaxNative(score, best);
                slot += beam.Stride;
            }

            beam.Best = best;
        }
    }

    /// <summary>Keeps the extensions that are within their sentence's beam, and numbers their groups.</summary>
    /// <returns>Where they end. They start at <paramref name="end"/>.</returns>
    private int Prune(SparseLattice lattice, double width, int count, int end)
    {
        Buffers.Grow(ref kept, (long)end + count);
        var (all, sentences) = (kept, beams);

        // Extensions lie in the order of their tags, so a group's are neighbours. A first order has one group.
        int remembered = -Branchless.Bit(lattice.Transitions.SecondOrder);
        int latest = -1;
        foreach (ref readonly var path in extensions.AsSpan(0, count))
        {
            ref var beam = ref sentences[path.Sentence];
            int keep = Branchless.Bit(path.Score > beam.Best - width);
            int group = (path.Sentence << 16) | (path.Tag & remembered);
            int groups = beam.Groups += keep & Branchless.Bit(group != latest);
            latest += (group - latest) & -keep;
            all[end] = new Hypothesis(path, all[path.Back].Path.Tag, groups - 1);
            end += keep;
        }

        return end;
    }

    /// <summary>A sentence at the present step.</summary>
    private struct Beam
    {
        public double Best;
        public Slice Next;
        public int FirstExtension;
        public int Stride; // how many groups are extended
        public int Groups; // how many the extensions that are kept form
        public int Winner;
        public bool HasEnded;
    }
}
