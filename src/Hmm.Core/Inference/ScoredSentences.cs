using System.Numerics.Tensors;

namespace Hmm.Inference;

/// <summary>Forward-backward in floats for sentences in which each token has log scores of its own.</summary>
/// <remarks>A score or a transition over <see cref="Range"/> below the best counts as that much below.</remarks>
internal sealed class ScoredSentences(int tags)
{
    public static readonly float Range = -MathF.Log(FloatWeights.Floor);

    private readonly FloatLattice lattice = new(tags, Matrix.Block);
    private readonly Matrix steps = new(Matrix.Pad(tags), tags); // the gradient of the transitions' weights
    private readonly Matrix ends = new(2, tags);
    private int[] rows = [];
    private double shift;

    /// <summary>Sets the transitions, and starts counting them anew.</summary>
    /// <param name="scores">[previous, tag], with the boundary last.</param>
    public void Begin(ReadOnlySpan<float> scores)
    {
        shift = TensorPrimitives.MaxNumber(scores);
        for (int from = 0; from <= tags; from++)
        {
            for (int to = 0; to <= tags; to++)
            {
                float weight = Math.Max(FloatWeights.Floor, MathF.Exp(scores[(from * (tags + 1)) + to] - (float)shift));
                if (to < tags)
                {
                    lattice.OutOf[from][to] = weight;
                }

                if (from < tags)
                {
                    lattice.Into[to][from] = weight;
                }
            }
        }

        steps.All.Clear();
        ends.All.Clear();
    }

    /// <summary>Makes room for the tokens of a group.</summary>
    public void Reserve(int tokens) => lattice.Weights.Reserve(tokens);

    /// <summary>Takes a token's scores, in whole vectors. It may overwrite the padding.</summary>
    /// <returns>The best of them, which is taken off them all.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Weigh(int token, Span<float> scores)
    {
        scores[tags..].Fill(float.NegativeInfinity);
        Posteriors(token, scores.Length).Clear();
        var weights = lattice.Weights.Values;
        return FloatRows.Exponentiate(scores, -Range, weights.All.Slice(token * weights.Stride, scores.Length));
    }

    /// <summary>Finds the posteriors of a group's tokens, and counts the transitions.</summary>
    /// <param name="group">Up to <see cref="Matrix.Block"/> sentences, end to end and longest first.</param>
    /// <returns>The log of the total weight of all paths, less what <see cref="Weigh"/> took off.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Sum(ReadOnlySpan<Slice> group)
    {
        int[] live = new int[group[0].Length + 1];
        Buffers.Grow(ref rows, group[^1].End - group[0].Start);
        int cells = 0;
        for (int step = 0; step < live.Length; step++)
        {
            for (int track = 0; track < group.Length && step < group[track].Length; live[step] = ++track)
            {
                rows[cells++] = group[track].Start - group[0].Start + step;
            }
        }

        return lattice.Sum(live, rows.AsSpan(0, cells), steps, ends) + (shift * (cells + group.Length));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Posteriors(int token, int width) =>
        lattice.Weights.Posteriors.All.Slice(token * lattice.Weights.Posteriors.Stride, width);

    /// <summary>Adds the expected counts so far to a table of [previous, tag], with the boundary last.</summary>
    public void AddCounts(Matrix table)
    {
        for (int tag = 0; tag < tags; tag++)
        {
            for (int next = 0; next < tags; next++)
            {
                table[tag, next] += steps[tag, next] * lattice.OutOf[tag][next];
            }

            table[tags, tag] += ends[0, tag] * lattice.OutOf[tags][tag];
            table[tag, tags] += ends[1, tag] * lattice.Into[tags][tag];
        }
    }
}
