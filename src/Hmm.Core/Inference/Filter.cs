namespace Hmm.Inference;

/// <summary>Each tag's probability given the tokens so far, a position at a time, on a lattice of any layout.</summary>
/// <remarks>It keeps only the latest position, so a sentence may run on through any number of lattices.</remarks>
internal sealed class Filter
{
    /// <summary>A term this far below the largest does not show in their sum.</summary>
    private const double Negligible = -40;

    private List<Node> nodes = [];
    private List<Node> next = [];
    private double[] terms = [];

    /// <summary>Starts a sentence.</summary>
    public void Reset() => nodes.Clear();

    /// <summary>Takes in one position, and fills in the probability of each tag there.</summary>
    /// <returns>False if no path gets past it.</returns>
    public bool Step(SparseLattice lattice, int position, Span<double> probabilities)
    {
        var transitions = lattice.Transitions;
        if (nodes.Count == 0)
        {
            nodes.Add(new Node(transitions.Boundary, 0, transitions.Row(transitions.Boundary, transitions.Boundary)));
        }

        next.Clear();
        Buffers.Grow(ref terms, nodes.Count);
        foreach (var candidate in lattice[position])
        {
            // In the second order the nodes with one tag are neighbours, and each such run leads to a node of its own.
            for (int first = 0, end; first < nodes.Count; first = end)
            {
                for (end = first; end < nodes.Count && (!transitions.SecondOrder || Alike(first, end)); end++)
                {
                    var (previous, log, onward) = nodes[end];
                    terms[end] = log + onward[candidate.Tag] + lattice.Context[candidate.Context + previous];
                }

                double sum = LogSum(terms.AsSpan(first..end)) + candidate.Score;
                if (sum > double.NegativeInfinity)
                {
                    next.Add(new Node(candidate.Tag, sum, transitions.Row(nodes[first].Tag, candidate.Tag)));
                }
            }
        }

        (nodes, next) = (next, nodes);
        Normalise(probabilities);
        return nodes.Count > 0;
    }

    private static double LogSum(ReadOnlySpan<double> logs)
    {
        var (largest, sum) = (logs.IsEmpty ? double.NegativeInfinity : logs[Distribution.Mode(logs)], 0.0);
        foreach (double log in logs)
        {
            sum += log - largest > Negligible ? Math.Exp(log - largest) : 0;
        }

        return largest + Math.Log(sum);
    }

    private bool Alike(int node, int other) => nodes[node].Tag == nodes[other].Tag;

    private void Normalise(Span<double> probabilities)
    {
        Buffers.Grow(ref terms, nodes.Count);
        for (int node = 0; node < nodes.Count; node++)
        {
            terms[node] = nodes[node].Log;
        }

        double total = LogSum(terms.AsSpan(0, nodes.Count));
        probabilities.Clear();
        for (int node = 0; node < nodes.Count; node++)
        {
            nodes[node] = nodes[node] with { Log = terms[node] - total };
            probabilities[nodes[node].Tag] += Math.Exp(nodes[node].Log);
        }
    }

    /// <param name="Log">The log of its probability given the tokens so far.</param>
    /// <param name="Onward">The transition scores out of it.</param>
    private readonly record struct Node(int Tag, double Log, double[] Onward);
}
