namespace Hmm.Inference;

/// <summary>What Viterbi leaves of a sentence when it drops nothing: the best path into every state.</summary>
/// <param name="sentence">The sentence's positions in it.</param>
/// <param name="nodes">The hypotheses. The first is the start.</param>
/// <param name="ends">[position + 1]: where its nodes end, or 0 if no path reaches it.</param>
/// <param name="best">The score of the best whole path, or negative infinity.</param>
internal sealed class Trellis(SparseLattice lattice, Slice sentence, Hypothesis[] nodes, int[] ends, double best)
{
    public double Best => best;

    public Hypothesis this[int node] => nodes[node];

    /// <summary>The nodes of a position, which may be -1 for the start.</summary>
    public Slice At(int position) => Slice.Between(position < 0 ? 0 : ends[position], ends[position + 1]);

    /// <summary>A* search from the stop to the start, with Viterbi's scores as an exact estimate.</summary>
    /// <returns>The paths, best first; fewer than <paramref name="n"/> if there are no more.</returns>
    /// <param name="statesPerTag">Paths that differ only in the states within each tag count as one, the best.</param>
    public List<ScoredPath> BestPaths(int n, int statesPerTag = 1)
    {
        // A suffix's loss is how far the best path that ends with it falls short of the best of all. Among equal
        // losses the longer suffix goes first, so that ties are followed to the end and not all opened at once.
        List<ScoredPath> paths = [];
        var open = new PriorityQueue<Suffix, (double Loss, int Node)>();
        Dictionary<(int After, int Tag), int> spellings = [];
        HashSet<(int Node, int Spelling)> opened = [];
        open.Enqueue(new Suffix(-1, sentence.Length, null), (0, 0));
        while (paths.Count < n && double.IsFinite(best) && open.TryDequeue(out var suffix, out var priority))
        {
            if (statesPerTag > 1 && suffix.Rest is { } rest)
            {
                var tags = (rest.Spelling, suffix.Position < 0 ? -1 : nodes[suffix.Node].Path.Tag / statesPerTag);
                spellings.TryAdd(tags, spellings.Count + 1);
                suffix = suffix with { Spelling = spellings[tags] };
                if (!opened.Add((suffix.Node, suffix.Spelling)))
                {
                    continue;
                }
            }

            if (suffix.Position < 0)
            {
                paths.Add(new ScoredPath(TagsOf(suffix), best - priority.Loss));
                continue;
            }

            Buffers.Require(80.0 * open.Count, "The search for the n best", "Lower `nbest`, or split the sentence.");
            foreach (var (source, lag) in Incoming(suffix).Where(step => double.IsFinite(step.Lag)))
            {
                open.Enqueue(new Suffix(source, suffix.Position - 1, suffix), (priority.Loss + lag, source));
            }
        }

        return paths;
    }

    /// <summary>In a sentence with no path, the first token that no path gets past.</summary>
    /// <param name="emitted">Whether that token has any tag of its own that is possible.</param>
    public int FirstDeadEnd(out bool emitted)
    {
        int position = Enumerable.Range(0, sentence.Length).FirstOrDefault(i => At(i).Length <= 0, sentence.Length - 1);
        emitted = lattice[sentence.Start + position].ToArray().Any(candidate => double.IsFinite(candidate.Score));
        return position;
    }

    /// <summary>The nodes that lead to a suffix, each with how far it trails the best of them there.</summary>
    private IEnumerable<(int Source, double Lag)> Incoming(Suffix suffix)
    {
        var (first, count) = At(suffix.Position - 1);
        var (next, target, group) = (new Candidate(lattice.Transitions.Boundary, 0, 0), best, -1);
        if (suffix.Position < sentence.Length)
        {
            var path = nodes[suffix.Node].Path;
            next = Array.Find(lattice[sentence.Start + suffix.Position].ToArray(), listed => listed.Tag == path.Tag);
            (target, group) = (path.Score, nodes[path.Back].Group);
        }

        return Enumerable.Range(first, count).Where(node => group < 0 || nodes[node].Group == group).Select(Step);

        (int, double) Step(int source)
        {
            var (path, previous, _) = nodes[source];
            double transition = lattice.Transitions.Row(previous, path.Tag)[next.Tag];
            return (source, target - (path.Score + transition + lattice.Context[next.Context + path.Tag] + next.Score));
        }
    }

    private int[] TagsOf(Suffix whole)
    {
        int[] tags = new int[sentence.Length];
        for (var step = whole.Rest; step?.Rest is not null; step = step.Rest)
        {
            tags[step.Position] = nodes[step.Node].Path.Tag;
        }

        return tags;
    }

    /// <param name="Spelling">A number shared by suffixes with the same tags, where tags have several states.</param>
    private sealed record Suffix(int Node, int Position, Suffix? Rest, int Spelling = 0);
}
