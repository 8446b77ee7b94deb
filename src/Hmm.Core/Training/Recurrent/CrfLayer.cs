using System.Numerics.Tensors;
using Hmm.Models.Recurrent;

namespace Hmm.Training.Recurrent;

/// <summary>The top layer: the tags' posteriors, and the loss, which is log Z less the right path's score.</summary>
internal sealed class CrfLayer(LstmExamples examples, TimeSteps steps, int tags)
{
    /// <summary>Scores further than this below a token's best are raised to it, which keeps denormals out.</summary>
    private const double Lowest = -40;

    private readonly DenseForwardBackward forwardBackward = new();
    private Matrix? weights;
    private Matrix? posteriors;
    private Slice[] local = []; // the sentences, as if they followed each other
    private int[] rows = []; // [token of those]

    /// <summary>Replaces the scores by the loss's gradient in them, and sets that in the transitions.</summary>
    /// <param name="margins">[tag]: by how much it is to win where it is right.</param>
    public double Loss(
        ReadOnlySpan<Slice> sentences,
        FloatMatrix scores,
        Transitions moves,
        float[] margins,
        FloatMatrix gradient
    )
    {
        var tokens = steps.Tokens;
        double right = 0;
        for (int row = 0; row < tokens.Length; row++)
        {
            int gold = examples.Gold(tokens[row]);
            right += scores[row][gold] -= margins[gold];
        }

        var counts = new DenseTransitionCounts(tags);
        double total = Sum(sentences, scores, 1, moves, counts);
        for (int row = 0; row < tokens.Length; row++)
        {
            posteriors![row, examples.Gold(tokens[row])] -= 1;
            TensorPrimitives.ConvertTruncating<double, float>(posteriors[row], scores[row]);
        }

        var expected = counts.ToTable(moves.Dense);
        for (int from = 0; from <= tags; from++)
        {
            TensorPrimitives.ConvertTruncating<double, float>(expected[from], gradient[from]);
        }

        return total - right - TakeRightMoves(sentences, moves, gradient);
    }

    /// <summary>The sum over the tokens of the largest marginal, less 1 where its tag is right.</summary>
    /// <param name="moves">They are scaled already.</param>
    public double Overconfidence(ReadOnlySpan<Slice> sentences, FloatMatrix scores, double scale, Transitions moves)
    {
        Sum(sentences, scores, scale, moves, null);
        double sum = 0;
        for (int row = 0; row < steps.Tokens.Length; row++)
        {
            int best = TensorPrimitives.IndexOfMax<double>(posteriors![row]);
            sum += posteriors[row, best] - (best == examples.Gold(steps.Tokens[row]) ? 1 : 0);
        }

        return sum;
    }

    /// <summary>Finds the posteriors, and returns log Z.</summary>
    private double Sum(
        ReadOnlySpan<Slice> sentences,
        FloatMatrix scores,
        double scale,
        Transitions moves,
        DenseTransitionCounts? counts
    )
    {
        Number(sentences);
        double total = Weigh(scores, scale);
        var tokens = new TokenWeights(weights!, posteriors!, rows);
        for (int first = 0; first < sentences.Length; first += Matrix.Block)
        {
            var group = local.AsSpan(first, Math.Min(Matrix.Block, sentences.Length - first));
            total += forwardBackward.Run(moves.Dense, tokens, group, counts);
        }

        return total;
    }

    private void Number(ReadOnlySpan<Slice> sentences)
    {
        Buffers.Grow(ref local, sentences.Length);
        Buffers.Grow(ref rows, steps.Rows.Length);
        for (int s = 0, token = 0; s < sentences.Length; s++)
        {
            local[s] = sentences[s] with { Start = token };
            for (int position = 0; position < sentences[s].Length; position++)
            {
                rows[token++] = steps.RowOf(s, position);
            }
        }
    }

    /// <summary>Fills the weights with exp(score - the token's best), and returns the sum of those best.</summary>
    private double Weigh(FloatMatrix scores, double scale)
    {
        int count = steps.Rows.Length;
        Matrix.Reserve(ref weights, count, tags);
        Matrix.Reserve(ref posteriors, count, tags).From(0).Clear(count);
        double shift = 0;
        for (int row = 0; row < count; row++)
        {
            var own = weights![row];
            TensorPrimitives.ConvertTruncating<float, double>(scores[row], own);
            TensorPrimitives.Multiply(own, scale, own);
            TensorPrimitives.MaxNumber(own, TensorPrimitives.MaxNumber<double>(own) + Lowest, own);
            shift += Exponentials.Relative(weights.Padded(row), tags);
        }

        return shift;
    }

    private double TakeRightMoves(ReadOnlySpan<Slice> sentences, Transitions moves, FloatMatrix gradient)
    {
        double score = 0;
        foreach (var sentence in sentences)
        {
            for (int token = sentence.Start, previous = tags; token <= sentence.End; token++)
            {
                int tag = token < sentence.End ? examples.Gold(token) : tags;
                gradient[previous][tag] -= 1;
                (score, previous) = (score + moves.Row(previous)[tag], tag);
            }
        }

        return score;
    }
}
