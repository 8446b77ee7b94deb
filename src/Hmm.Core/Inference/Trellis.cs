using Hmm.Numerics;

namespace Hmm.Inference;

/// <summary>Receives the posterior probability of one step of a path.</summary>
internal interface IStepCounter
{
    void Count(int before, int previous, int tag, double probability);
}

/// <summary>A sparse lattice spelt out as a graph, on which the first and the second order are the same.</summary>
/// <remarks>
/// A node is a position with as many tags as the next step remembers. Node 0 is the start and the last node the stop.
/// The nodes that lead to a node are neighbours, and come before it. Scores stay in logs, so none can overflow.
/// </remarks>
internal sealed class Trellis
{
    private SparseLattice lattice = null!;
    private Node[] nodes = [];
    private int count;
    private double[] forward = [];
    private double[] posterior = [];
    private double[] incoming = [];

    /// <summary>The best score of a path from the start to each node, after <see cref="Maximise"/>.</summary>
    public ReadOnlySpan<double> Best => forward.AsSpan(0, count);

    public ReadOnlySpan<Node> Nodes => nodes.AsSpan(0, count);

    public Trellis Build(SparseLattice source)
    {
        lattice = source;
        var transitions = source.Transitions;
        var boundary = new Candidate(transitions.Boundary, 0, 0);
        count = 0;
        AddNode(-1, boundary, boundary.Tag, 0, 0);
        for (int position = 0, first = 0; position <= source.Length; position++)
        {
            int end = count;
            bool stop = position == source.Length;
            int groups = transitions.SecondOrder && position > 0 && !stop ? source[position - 1].Length : 1;
            foreach (var candidate in stop ? [boundary] : source[position])
            {
                for (int group = 0; group < groups; group++)
                {
                    int size = (end - first) / groups;
                    int from = first + (group * size);
                    AddNode(position, candidate, size > 0 ? nodes[from].Candidate.Tag : boundary.Tag, from, size);
                }
            }

            first = end;
        }

        Buffers.Grow(ref forward, count);
        return this;
    }

    /// <summary>
    /// For each node that leads to <paramref name="target"/>, its forward score with that of the step.
    /// </summary>
    public Span<double> Incoming(int target)
    {
        var node = nodes[target];
        Buffers.Grow(ref incoming, node.Sources);
        float[] context = lattice.Context;
        var (tag, row, score) = node.Candidate;
        for (int i = 0; i < node.Sources; i++)
        {
            ref readonly var source = ref nodes[node.FirstSource + i];
            incoming[i] =
                forward[node.FirstSource + i] + source.Onward[tag] + context[row + source.Candidate.Tag] + score;
        }

        return incoming.AsSpan(0, node.Sources);
    }

    /// <summary>The Viterbi recurrence without a beam, which fills <see cref="Best"/>.</summary>
    public double Maximise()
    {
        forward[0] = 0;
        for (int node = 1; node < count; node++)
        {
            var scores = Incoming(node);
            forward[node] = scores.IsEmpty ? double.NegativeInfinity : scores[Distribution.Mode(scores)];
        }

        return forward[count - 1];
    }

    /// <summary>In a lattice with no path, the first token that no path gets past.</summary>
    /// <param name="emitted">Whether that token has any tag of its own that is possible.</param>
    public int FirstDeadEnd(out bool emitted)
    {
        Maximise();
        int reached = -1;
        for (int node = 0; node < count; node++)
        {
            reached = double.IsFinite(forward[node]) ? nodes[node].Position : reached;
        }

        int position = Math.Min(reached + 1, lattice.Length - 1);
        emitted = lattice[position].ToArray().Any(candidate => double.IsFinite(candidate.Score));
        return position;
    }

    /// <summary>
    /// Forward-backward: see <see cref="Lattice.Sum"/>. It also tells <paramref name="steps"/> of every step.
    /// </summary>
    public double Sum(Span<double> marginals, IStepCounter? steps = null)
    {
        forward[0] = 0;
        for (int node = 1; node < count; node++)
        {
            forward[node] = Distribution.LogSumExp(Incoming(node));
        }

        double total = forward[count - 1];
        if (!marginals.IsEmpty && double.IsFinite(total))
        {
            Backward(marginals, steps);
        }

        return total;
    }

    /// <summary>Shares each node's posterior among the steps into it, in proportion to what they brought it.</summary>
    private void Backward(Span<double> marginals, IStepCounter? steps)
    {
        Buffers.Grow(ref posterior, count);
        posterior.AsSpan(0, count).Clear();
        posterior[count - 1] = 1;
        marginals.Clear();
        for (int target = count - 1; target > 0; target--)
        {
            var node = nodes[target];
            if (posterior[target] == 0)
            {
                continue;
            }

            if (node.Position < lattice.Length)
            {
                marginals[(node.Position * lattice.Transitions.Tags) + node.Candidate.Tag] += posterior[target];
            }

            var scores = Incoming(target);
            for (int i = 0; i < scores.Length; i++)
            {
                ref readonly var source = ref nodes[node.FirstSource + i];
                double probability = posterior[target] * Math.Exp(scores[i] - forward[target]);
                posterior[node.FirstSource + i] += probability;
                steps?.Count(source.Previous, source.Candidate.Tag, node.Candidate.Tag, probability);
            }
        }
    }

    private void AddNode(int position, Candidate candidate, int previous, int firstSource, int sources)
    {
        Buffers.Grow(ref nodes, count + 1L);
        double[] onward = position == lattice.Length ? [] : lattice.Transitions.Row(previous, candidate.Tag);
        nodes[count++] = new Node(position, candidate, previous, firstSource, sources, onward);
    }

    /// <param name="Position">The token; -1 for the start, and the sentence's length for the stop.</param>
    /// <param name="Candidate">The token's tag.</param>
    /// <param name="Previous">The tag before, which only the second order heeds.</param>
    /// <param name="FirstSource">The first node that leads here.</param>
    /// <param name="Sources">How many do.</param>
    /// <param name="Onward">The transition scores out of this node.</param>
    internal readonly record struct Node(
        int Position,
        Candidate Candidate,
        int Previous,
        int FirstSource,
        int Sources,
        double[] Onward
    );
}
