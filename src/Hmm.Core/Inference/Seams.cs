using System.Numerics.Tensors;

namespace Hmm.Inference;

/// <summary>Finds what all the tokens up to each window's far end say of the tag there, in one direction.</summary>
/// <remarks>
/// One window follows from the one before, but a chain soon forgets how it started. So eight stretches of windows set
/// off together, all but the first from a guess. A window whose neighbour's result changes is run again, until none
/// does. That is exact to rounding for any chain, and for most it costs one pass.
/// </remarks>
/// <param name="windows">The windows of some sentences, in order.</param>
/// <param name="reversed">Whether it goes from right to left.</param>
internal sealed class Seams(DenseTransitions transitions, IReadOnlyList<SentenceWindow> windows, bool reversed)
{
    /// <summary>The relative change that is put down to rounding.</summary>
    private const double Settled = 1e-12;

    private readonly DenseTransitions moves = reversed ? transitions.Reversed : transitions;
    private readonly Matrix ends = new(windows.Count, transitions.Tags);
    private readonly int step = reversed ? -1 : 1;

    /// <summary>α at a window's last token; or, reversed, weight · β at its first. It sums to 1.</summary>
    public ReadOnlySpan<double> this[int window] => ends[window];

    /// <summary>The weight of all paths into a window from the side that this comes from.</summary>
    public void Entry(int window, Span<double> entry)
    {
        if (Opens(window))
        {
            moves.Weights[moves.Tags].CopyTo(entry);
            return;
        }

        // A neighbour that has yet to be run is all zeros, and leaves every tag equally likely.
        entry.Fill(Distribution.Sum(ends[window - step]) > 0 ? 0 : 1);
        for (int from = 0; from < moves.Tags; from++)
        {
            TensorPrimitives.MultiplyAdd(moves.Weights[from], ends[window - step, from], entry, entry);
        }
    }

    /// <returns>False if some window has no path that scaled probabilities can hold.</returns>
    public bool Find(DenseForwardBackward forwardBackward, ITokenWeigher weigher, CancellationToken cancellation)
    {
        var edges = new WindowEdges(new Matrix(Matrix.Block, moves.Tags), new Matrix(Matrix.Block, moves.Tags));
        edges.Stops.All.Fill(1);
        int stretch = (windows.Count + Matrix.Block - 1) / Matrix.Block;
        bool guesses = windows.Count(window => window.IsFirst) < Matrix.Block;
        List<int> due = [.. Enumerable.Range(0, windows.Count).Where(w => Opens(w) || (guesses && w % stretch == 0))];
        while (due.Count > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            int[] run = [.. due.Take(Matrix.Block).OrderByDescending(window => windows[window].Tokens.Length)];
            due.RemoveRange(0, run.Length);
            Slice[] tokens = Array.ConvertAll(run, window => windows[window].Tokens);
            for (int track = 0; track < run.Length; track++)
            {
                Entry(run[track], edges.Starts[track]);
            }

            if (!forwardBackward.Sweep(transitions, weigher.Weigh(tokens), tokens, edges, reversed))
            {
                return false;
            }

            foreach (var (track, window) in run.Index())
            {
                bool changed = Keep(window, forwardBackward.Last(track, tokens[track].Length));
                if (changed && !Closes(window) && !due.Contains(window + step))
                {
                    due.Add(window + step);
                }
            }
        }

        return true;
    }

    private bool Opens(int window) => reversed ? windows[window].IsLast : windows[window].IsFirst;

    private bool Closes(int window) => reversed ? windows[window].IsFirst : windows[window].IsLast;

    /// <returns>Whether it differs from what the window gave before.</returns>
    private bool Keep(int window, ReadOnlySpan<double> last)
    {
        var (sum, changed) = (Distribution.Sum(last), false);
        for (int tag = 0; tag < last.Length; tag++)
        {
            double share = last[tag] / sum;
            changed |= Math.Abs(share - ends[window, tag]) > Settled * share;
            ends[window, tag] = share;
        }

        return changed;
    }
}
