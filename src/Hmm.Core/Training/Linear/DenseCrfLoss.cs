using System.Numerics.Tensors;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>A CRF's loss, log Z less the right path's score, by the same kernel that Baum-Welch runs on.</summary>
internal sealed class DenseCrfLoss(
    Examples examples,
    WeightLayout layout,
    Transitions transitions,
    Backpropagation network
) : LossPass(examples, layout, transitions, network)
{
    /// <summary>Scores further than this below a token's best are raised to it, which keeps denormals out.</summary>
    private const float Lowest = -60;

    private float[] scores = [];
    private int[] rows = [];
    private Matrix? weights;
    private Matrix? posteriors;

    protected override double Sum(CancellationToken cancellation)
    {
        var transitions = Transitions.Dense;
        var expected = new DenseTransitionCounts(Tags);
        var forwardBackward = new DenseForwardBackward();
        double loss = -Examples.Sentences.Sum(sentence => TakeGoldTransitions(sentence, stop: true));
        foreach (var group in DenseForwardBackward.Group(Examples.Sentences))
        {
            cancellation.ThrowIfCancellationRequested();
            int first = group.Span[0].Start;
            var tokens = Examples.Tokens[first..group.Span[^1].End];
            Slice[] sentences = Array.ConvertAll(group.ToArray(), one => one with { Start = one.Start - first });
            loss += Weigh(tokens);
            var weighted = new TokenWeights(weights!, posteriors!, rows);
            loss += forwardBackward.Run(transitions, weighted, sentences, expected);
            var errors = scores.AsSpan(0, Width);
            for (int i = 0; i < tokens.Length; i++)
            {
                TensorPrimitives.ConvertTruncating<double, float>(posteriors!.Padded(i), errors);
                Network.AccumulateGradient(tokens[i], errors);
            }
        }

        TensorPrimitives.Add(TransitionErrors.All, expected.ToTable(transitions).All, TransitionErrors.All);

        // Only weights far too large put a path out of the kernel's reach, and the optimiser then steps back.
        return double.IsFinite(loss) ? loss : double.PositiveInfinity;
    }

    /// <summary>Fills the weights with exp(score - the token's best score), and clears the posteriors.</summary>
    /// <returns>The sum of those best scores, less that of the right tags'.</returns>
    private double Weigh(ReadOnlySpan<Examples.Example> tokens)
    {
        Buffers.Grow(ref scores, (long)tokens.Length * Width);
        rows = rows.Length >= tokens.Length ? rows : [.. Enumerable.Range(0, tokens.Length)];
        Matrix.Reserve(ref weights, tokens.Length, Tags);
        Matrix.Reserve(ref posteriors, tokens.Length, Tags);
        posteriors!.All[..(tokens.Length * posteriors.Stride)].Clear();
        double shift = 0;
        for (int i = 0; i < tokens.Length; i++)
        {
            var row = scores.AsSpan(i * Width, Width);
            Network.Score(tokens[i], row);
            row[Tags..].Fill(row[0]);
            float best = TensorPrimitives.MaxNumber<float>(row);
            shift += best - Math.Max(row[tokens[i].Gold], best + Lowest);
            TensorPrimitives.Subtract(row, best, row);
        }

        var all = scores.AsSpan(0, tokens.Length * Width);
        TensorPrimitives.MaxNumber(all, Lowest, all);
        TensorPrimitives.Exp<float>(all, all);
        for (int i = 0; i < tokens.Length; i++)
        {
            TensorPrimitives.ConvertTruncating<float, double>(all.Slice(i * Width, Width), weights!.Padded(i));
        }

        return shift;
    }
}
