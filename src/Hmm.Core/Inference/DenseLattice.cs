using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Hmm.Corpora;
using Hmm.Numerics;

namespace Hmm.Inference;

/// <summary>A first-order lattice in which every token has a score for every tag, vectorised across tags.</summary>
internal sealed class DenseLattice : Lattice
{
    private readonly ForwardBackward forwardBackward = new();
    private readonly SparseLattice sparse = new();
    private DenseTransitions transitions = null!;
    private Matrix? scores;
    private Matrix? work;
    private Matrix? posteriors;
    private int[] positions = [];
    private int length;

    public override int Length => length;

    /// <summary>The log score of each tag at a position, for the model to fill in.</summary>
    public Span<double> this[int position] => scores![position];

    public void Reset(DenseTransitions moves, int tokens)
    {
        transitions = moves;
        length = tokens;
        Matrix.Reserve(ref scores, tokens, moves.Tags);
        Matrix.Reserve(ref work, tokens, moves.Tags);
    }

    public override double Viterbi(Span<int> path)
    {
        var best = work!;
        if (WideLanes.Supported)
        {
            Maximise<WideLanes>(best);
        }
        else
        {
            Maximise<NativeLanes>(best);
        }

        // No back-pointer was kept: it is cheaper to find each again, along the winning path only.
        double total = double.NegativeInfinity;
        for (int position = length - 1, next = transitions.Tags; position >= 0; position--)
        {
            var row = best[position];
            TensorPrimitives.Add(row, transitions.LogsInto[next], row);
            path[position] = next = Distribution.Mode(row);
            total = position == length - 1 ? row[next] : total;
        }

        return total;
    }

    public override double Sum(Span<double> marginals)
    {
        int tags = transitions.Tags;
        var weights = work!;
        double shift = 0;
        Buffers.Grow(ref positions, length);
        for (int position = 0; position < length; position++)
        {
            double largest = TensorPrimitives.Max(this[position]);
            TensorPrimitives.Subtract(this[position], largest, weights[position]);
            TensorPrimitives.Exp(weights[position], weights[position]);
            positions[position] = position;
            shift += largest;
        }

        var result = Matrix.Reserve(ref posteriors, length, tags);
        result.All[..(length * result.Stride)].Clear();
        double total =
            shift + forwardBackward.Run(transitions, weights, positions, [new Slice(0, length)], result, null);
        if (!double.IsFinite(total))
        {
            // Scores so far apart that even scaled probabilities cannot hold them, or no path at all.
            return ToTrellis().Sum(marginals);
        }

        for (int position = 0; position < length && !marginals.IsEmpty; position++)
        {
            result[position].CopyTo(marginals[(position * tags)..]);
        }

        return total;
    }

    public override Trellis ToTrellis()
    {
        sparse.Reset(transitions.Scores);
        for (int position = 0; position < length; position++)
        {
            sparse.Add(this[position]);
        }

        return sparse.ToTrellis();
    }

    /// <summary>best[t, j] = score[t, j] + maxᵢ (best[t - 1, i] + transition[i, j]).</summary>
    /// <remarks>
    /// A tag i that trails the leader by more than any step can make up is passed over, which changes nothing.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Maximise<TLanes>(Matrix best)
        where TLanes : struct, ILanes<TLanes>
    {
        var logs = transitions.Logs;
        TensorPrimitives.Add(logs[transitions.Tags], this[0], best[0]);
        Span<int> contenders = stackalloc int[transitions.Tags + 1];
        for (int position = 1; position < length; position++)
        {
            var previous = best[position - 1];
            int leader = Distribution.Mode(previous);
            double[] advantage = transitions.AdvantageOver(leader);
            int count = 0;
            for (int i = 0; i < previous.Length; i++)
            {
                contenders[count] = i;
                count += previous[i] + advantage[i] > previous[leader] ? 1 : 0;
            }

            double* own = scores!.Address(position);
            double* next = best.Address(position);
            for (int j = 0; j < logs.Width; j += TLanes.Count)
            {
                var most = TLanes.Broadcast(previous[leader]) + TLanes.Load(logs.Address(leader) + j);
                foreach (int i in contenders[..count])
                {
                    most = TLanes.Max(most, TLanes.Broadcast(previous[i]) + TLanes.Load(logs.Address(i) + j));
                }

                (most + TLanes.Load(own + j)).Store(next + j);
            }
        }
    }
}
