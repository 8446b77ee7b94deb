namespace Hmm.Training.Linear;

/// <summary>A shard's pass of stochastic gradient descent, on its own copy of the weights.</summary>
/// <remarks>A feature's weights move at each token. Those that every token has move after a run of tokens.</remarks>
/// <param name="scales">How far each weight moves, beside the others.</param>
internal sealed class StochasticSteps(
    Examples examples,
    WeightLists lists,
    float[] weights,
    float[] margins,
    float[] scales,
    Scratch scratch
) : TokenScores(examples, lists, weights, margins)
{
    /// <summary>An error this small is not worth a step.</summary>
    private const float Negligible = 0.005f;

    private const int RunTokens = 1000;

    private readonly float[] shared = new float[lists.Layout.Shared]; // the gradient of the run
    private readonly int[] wrong = new int[lists.Layout.Width];
    private readonly TokenVectors.Layer? vectors = examples.Vectors is { } all
        ? new(all, lists, weights, scratch)
        : null;
    private readonly float featureShare = examples.TemplateShare; // the rate allows for the templates' features only
    private float rate;

    /// <param name="groups">What to learn from, in order.</param>
    /// <param name="rateAt">The learning rate when a share of that is done.</param>
    public void Run(LossPass pass, Slice[][] groups, Func<float, float> rateAt, CancellationToken cancellation)
    {
        for (int first = 0, end = 0; first < groups.Length; first = end)
        {
            // A run is long enough to repay making its table of transitions.
            for (int room = Math.Max(RunTokens, shared.Length / 4); room > 0 && end < groups.Length; end++)
            {
                room -= groups[end][^1].End - groups[end][0].Start;
            }

            rate = rateAt((first + end) / 2f / groups.Length);
            pass.Sum(groups[first..end], cancellation);
            pass.TakeTransitions(shared);
            for (int place = 0; place < shared.Length; place++)
            {
                Weights[place] -= Math.Clamp(rate * scales[place] * shared[place], -1, 1);
            }

            vectors?.TakeGradient().Move(Weights, scales, -rate);
            Array.Clear(shared);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Learn(in Examples.Example token, Span<float> posteriors)
    {
        // The test is written so that it also passes over a sentence whose sums overflowed.
        if (!((posteriors[token.Gold] -= 1) < -Negligible))
        {
            return;
        }

        var type = Examples.Types[token.Type];
        BlameGuess(token, posteriors, shared);
        BlameHints(type, posteriors, shared);
        vectors?.Accumulate(token.Number, posteriors);
        int count = 0;
        float least = -0.02f * posteriors[token.Gold];
        for (int state = 0; state < posteriors.Length; state++)
        {
            wrong[count] = state;
            count += Branchless.Bit(Math.Abs(posteriors[state]) > least);
            posteriors[state] *= -rate * featureShare;
        }

        Lists.Move(token.Features, wrong.AsSpan(0, count), posteriors, scales, Weights);
        Lists.Move(type.Features, wrong.AsSpan(0, count), posteriors, scales, Weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void AddWord(in Examples.Example token, Span<float> scores)
    {
        AddType(Examples.Types[token.Type], scores);
        vectors?.Score(token.Number, scores);
    }
}
