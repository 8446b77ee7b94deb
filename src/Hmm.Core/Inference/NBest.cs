namespace Hmm.Inference;

/// <summary>A tagging and its log score.</summary>
internal sealed record ScoredPath(int[] Tags, double Score);

/// <summary>
/// The n best paths, by A* search from the stop to the start with Viterbi's scores as an exact estimate.
/// </summary>
internal static class NBest
{
    /// <returns>The paths, best first; fewer than <paramref name="n"/> if there are no more.</returns>
    public static List<ScoredPath> Find(Trellis trellis, int n)
    {
        List<ScoredPath> paths = [];
        double best = trellis.Maximise();
        if (double.IsNegativeInfinity(best))
        {
            return paths;
        }

        // A suffix's loss is how far the best path that ends with it falls short of the best of all. Among equal
        // losses the longer suffix goes first, so that ties are followed to the end and not all opened at once.
        int stop = trellis.Nodes.Length - 1;
        var open = new PriorityQueue<Suffix, (double Loss, int Node)>();
        open.Enqueue(new Suffix(stop, null), (0, stop));
        while (paths.Count < n && open.TryDequeue(out var suffix, out var priority))
        {
            if (suffix.Node == 0)
            {
                paths.Add(new ScoredPath(TagsOf(suffix, trellis), best - priority.Loss));
                continue;
            }

            Buffers.Require(
                80.0 * open.Count,
                "The search for the best paths",
                "Lower --nbest, or split the sentence."
            );
            var scores = trellis.Incoming(suffix.Node);
            for (int i = 0; i < scores.Length; i++)
            {
                int source = trellis.Nodes[suffix.Node].FirstSource + i;
                double loss = priority.Loss + (trellis.Best[suffix.Node] - scores[i]);
                if (double.IsFinite(loss))
                {
                    open.Enqueue(new Suffix(source, suffix), (loss, source));
                }
            }
        }

        return paths;
    }

    private static int[] TagsOf(Suffix whole, Trellis trellis)
    {
        int[] tags = new int[trellis.Nodes[^1].Position];
        for (var step = whole.Rest; step?.Rest is not null; step = step.Rest)
        {
            var node = trellis.Nodes[step.Node];
            tags[node.Position] = node.Candidate.Tag;
        }

        return tags;
    }

    private sealed record Suffix(int Node, Suffix? Rest);
}
