namespace Hmm.Inference;

/// <summary>Forward-backward on a <see cref="SparseLattice"/>, in logs, so that no score can overflow.</summary>
/// <remarks>
/// It spells a sentence out as a graph, on which the first and the second order are the same. A node is a position
/// with as many tags as the next step remembers. Node 0 is the start and the last node the stop. The nodes that lead to
/// a node are neighbours, and come before it.
/// </remarks>
internal sealed class SparseForwardBackward(SparseLattice lattice)
{
    private Node[] nodes = [];
    private int count;
    private int lead; // the positions that are spelt out only to lead into a window
    private double[] alphas = [];
    private double[] posteriors = [];
    private double[] incoming = [];

    /// <summary>See <see cref="Lattice.ForwardBackward"/>.</summary>
    public double Run(Slice sentence, Span<double> marginals, ITransitionCounter? counter)
    {
        Build(sentence);
        lead = 0;
        Forward([0]);
        if (!marginals.IsEmpty && double.IsFinite(alphas[count - 1]))
        {
            Backward([1], marginals, counter);
        }

        return alphas[count - 1];
    }

    /// <summary>The forward pass over a window of at least two tokens.</summary>
    /// <param name="entry">α of the nodes just before it.</param>
    /// <returns>α of its last nodes: those of its last token, or the stop.</returns>
    public double[] Forward(SentenceWindow window, ReadOnlySpan<double> entry)
    {
        // The nodes before a window may remember one tag more.
        lead = window.IsFirst ? 0 : 2;
        Build(Slice.Between(window.Tokens.Start - lead, window.Tokens.End));
        count -= window.IsLast ? 0 : 1;
        Forward(entry);
        return alphas[FirstAt(lead + window.Tokens.Length - (window.IsLast ? 0 : 1))..count];
    }

    /// <summary>The backward pass over that window, given the posteriors of its last nodes.</summary>
    /// <returns>The posteriors of the nodes just before it.</returns>
    public double[] Backward(ReadOnlySpan<double> exit, Span<double> marginals)
    {
        Backward(exit, marginals, null);
        return posteriors[FirstAt(lead - 1)..FirstAt(lead)];
    }

    /// <summary>After a run with marginals: the probability that only some steps lead into some positions.</summary>
    /// <param name="positions">They may include the stop, whose tag is the boundary.</param>
    /// <param name="allows">Given a position, the tag before it and its own: whether that step counts.</param>
    public double Probability(Slice positions, Func<int, int, int, bool> allows)
    {
        // As in the backward pass, but a node passes on only the part of its posterior whose later steps count.
        var (before, first, end) = (FirstAt(positions.Start - 1), FirstAt(positions.Start), FirstAt(positions.End));
        double[] kept = new double[end - before];
        for (int target = end - 1; target >= first; target--)
        {
            var node = nodes[target];
            double mass = node.Position == positions.End - 1 ? posteriors[target] : kept[target - before];
            var scores = mass == 0 ? default : Incoming(target);
            for (int i = 0, source = node.From.Start; i < scores.Length; i++, source++)
            {
                bool counts = allows(node.Position, nodes[source].Candidate.Tag, node.Candidate.Tag);
                kept[source - before] += counts ? mass * Math.Exp(scores[i] - alphas[target]) : 0;
            }
        }

        return Distribution.Sum(kept.AsSpan(0, first - before));
    }

    private int FirstAt(int position) => ~nodes.AsSpan(0, count).BinarySearch(new JustBefore(position));

    private void Build(Slice sentence)
    {
        var transitions = lattice.Transitions;
        var boundary = new Candidate(transitions.Boundary, 0, 0);
        count = 0;
        Add(new Node(-1, boundary, boundary.Tag, default, transitions.Row(boundary.Tag, boundary.Tag)));
        for (int i = 0, first = 0; i <= sentence.Length; i++)
        {
            var (end, stop) = (count, i == sentence.Length);
            int groups = transitions.SecondOrder && i > 0 && !stop ? lattice[sentence.Start + i - 1].Length : 1;
            foreach (var candidate in stop ? [boundary] : lattice[sentence.Start + i])
            {
                for (int group = 0; group < groups; group++)
                {
                    var sources = new Slice(first + (group * ((end - first) / groups)), (end - first) / groups);
                    int previous = sources.Length > 0 ? nodes[sources.Start].Candidate.Tag : boundary.Tag;
                    double[] onward = stop ? [] : transitions.Row(previous, candidate.Tag);
                    Add(new Node(i, candidate, previous, sources, onward));
                }
            }

            first = end;
        }
    }

    private void Forward(ReadOnlySpan<double> entry)
    {
        int first = lead == 0 ? 1 : FirstAt(lead);
        Buffers.Grow(ref alphas, count);
        entry.CopyTo(alphas.AsSpan(first - entry.Length));
        for (int node = first; node < count; node++)
        {
            alphas[node] = Distribution.LogSumExp(Incoming(node));
        }
    }

    /// <summary>For each node that leads to <paramref name="target"/>, its α with the score of the step.</summary>
    private Span<double> Incoming(int target)
    {
        var ((tag, row, score), (first, sources)) = (nodes[target].Candidate, nodes[target].From);
        Buffers.Grow(ref incoming, sources);
        float[] context = lattice.Context;
        for (int i = 0; i < sources; i++)
        {
            ref readonly var source = ref nodes[first + i];
            incoming[i] = alphas[first + i] + source.Onward[tag] + context[row + source.Candidate.Tag] + score;
        }

        return incoming.AsSpan(0, sources);
    }

    /// <summary>Shares each node's posterior among the steps into it, in proportion to what they brought it.</summary>
    private void Backward(ReadOnlySpan<double> exit, Span<double> marginals, ITransitionCounter? counter)
    {
        Buffers.Grow(ref posteriors, count);
        posteriors.AsSpan(0, count).Clear();
        exit.CopyTo(posteriors.AsSpan(count - exit.Length));
        marginals.Clear();
        for (int target = count - 1, tags = lattice.Transitions.Tags; nodes[target].Position >= lead; target--)
        {
            var node = nodes[target];
            if (node.Candidate.Tag != lattice.Transitions.Boundary)
            {
                marginals[((node.Position - lead) * tags) + node.Candidate.Tag] += posteriors[target];
            }

            var scores = posteriors[target] == 0 ? default : Incoming(target);
            for (int i = 0; i < scores.Length; i++)
            {
                ref readonly var source = ref nodes[node.From.Start + i];
                double probability = posteriors[target] * Math.Exp(scores[i] - alphas[target]);
                posteriors[node.From.Start + i] += probability;
                counter?.Count(source.Previous, source.Candidate.Tag, node.Candidate.Tag, probability);
            }
        }
    }

    private void Add(in Node node)
    {
        Buffers.Grow(ref nodes, count + 1L);
        nodes[count++] = node;
    }

    /// <param name="Position">The token; -1 for the start, and the sentence's length for the stop.</param>
    /// <param name="Candidate">The token's tag.</param>
    /// <param name="Previous">The tag before, which only the second order heeds.</param>
    /// <param name="From">The nodes that lead here.</param>
    /// <param name="Onward">The transition scores out of this node.</param>
    private readonly record struct Node(int Position, Candidate Candidate, int Previous, Slice From, double[] Onward);

    private sealed class JustBefore(int position) : IComparable<Node>
    {
        public int CompareTo(Node other) => position <= other.Position ? -1 : 1;
    }
}
