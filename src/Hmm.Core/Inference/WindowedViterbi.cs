namespace Hmm.Inference;

/// <summary>Exact Viterbi on a sentence of any length, in the memory of one window.</summary>
/// <remarks>
/// A first pass keeps δ at the end of each window, and for each tag there the tag that its path had at the end of the
/// window before. Those give the best path's tag at every cut, and a second pass fills in what lies between.
/// </remarks>
/// <param name="score">Gives the scores of some positions, [position, tag].</param>
internal sealed class WindowedViterbi(DenseTransitions transitions, SentenceWindow[] windows, Func<Slice, Matrix> score)
{
    private readonly Matrix deltas = new(windows.Max(window => window.Tokens.Length), transitions.Tags);
    private readonly Matrix ends = new(windows.Length, transitions.Tags); // δ, less its largest
    private readonly int[] lastTags = new int[windows.Length];
    private readonly int[] leader = new int[windows.Max(window => window.Tokens.Length)];
    private readonly double[] entry = new double[transitions.Tags];

    /// <summary>After a search that found no path, the first position that none gets past.</summary>
    public int DeadEnd { get; private set; }

    /// <summary>The first pass.</summary>
    /// <returns>The score of the best path, or negative infinity.</returns>
    public double Search()
    {
        int[][] origins = new int[windows.Length][];
        double total = 0;
        for (int window = 0; window < windows.Length; window++)
        {
            var (start, length) = Forward(window);
            double largest = Largest(length - 1);
            if (double.IsNegativeInfinity(largest))
            {
                DeadEnd = start + Enumerable.Range(0, length).First(t => double.IsNegativeInfinity(Largest(t)));
                return largest;
            }

            for (int tag = 0; tag < transitions.Tags; tag++)
            {
                ends[window, tag] = deltas[length - 1, tag] - largest;
            }

            total += largest;
            origins[window] = window == 0 ? [] : Origins(window, length);
        }

        int last = lastTags[^1] = DenseViterbi.Source(transitions, ends[windows.Length - 1], transitions.Tags);
        for (int window = windows.Length - 1; window > 0; window--)
        {
            lastTags[window - 1] = origins[window][lastTags[window]];
        }

        DeadEnd = windows[^1].Tokens.End - 1;
        return total + ends[windows.Length - 1, last] + transitions.LogsInto[transitions.Tags, last];
    }

    /// <summary>The second pass: the best path's tags in one window.</summary>
    public void Path(int window, Span<int> path)
    {
        Forward(window);
        Trace(lastTags[window], path);
    }

    private double Largest(int position) => deltas[position, Distribution.Mode(deltas[position])];

    private Slice Forward(int window)
    {
        for (int tag = 0; tag < entry.Length; tag++)
        {
            int from = window == 0 ? transitions.Tags : DenseViterbi.Source(transitions, ends[window - 1], tag);
            entry[tag] = (window == 0 ? 0 : ends[window - 1, from]) + transitions.Logs[from, tag];
        }

        var tokens = windows[window].Tokens;
        DenseViterbi.Forward(transitions, entry, score(tokens), tokens with { Start = 0 }, deltas);
        return tokens;
    }

    private void Trace(int last, Span<int> path)
    {
        path[^1] = last;
        if (path.Length > 1)
        {
            DenseViterbi.Backtrace(transitions, deltas, last, path[..^1]);
        }
    }

    /// <summary>Most paths soon join the leader's, so only that one is followed through the whole window.</summary>
    private int[] Origins(int window, int length)
    {
        Trace(Distribution.Mode(ends[window]), leader.AsSpan(0, length));
        int[] origins = new int[transitions.Tags];
        for (int last = 0; last < origins.Length; last++)
        {
            var (t, tag) = (length - 1, last);
            while (t > 0 && tag != leader[t] && double.IsFinite(ends[window, last]))
            {
                tag = DenseViterbi.Source(transitions, deltas[--t], tag);
            }

            origins[last] = DenseViterbi.Source(transitions, ends[window - 1], t == 0 ? tag : leader[0]);
        }

        return origins;
    }
}
