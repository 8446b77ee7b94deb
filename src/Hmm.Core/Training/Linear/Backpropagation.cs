using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>Carries weights to tokens' scores, and the errors in those scores back to the weights' gradient.</summary>
/// <remarks>A word's own features are summed once for its type, and their gradient is handed out once.</remarks>
internal sealed class Backpropagation
{
    /// <summary>An error this small moves no weight that matters, and most tokens soon have no larger.</summary>
    private const float Negligible = 3e-4f;

    private readonly float margin;
    private readonly Examples examples;
    private readonly WeightLayout layout;
    private readonly float[] weights;
    private readonly float[] typeScores; // [type, tag]
    private readonly float[] typeErrors;
    private readonly float[] gradient;
    private readonly RealWeights? reals;
    private readonly RealWeights? realErrors;
    private readonly TokenVectors.Layer? vectors;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Backpropagation(Examples examples, WeightLayout layout, float[] weights, float margin, Scratch scratch)
    {
        (this.examples, this.layout, this.weights, this.margin) = (examples, layout, weights, margin);
        (typeScores, typeErrors) = scratch.Zeros((long)examples.Types.Length * layout.Width);
        gradient = Loss.NewGradient(layout.Count);
        vectors = examples.Vectors is { } tokens ? new(tokens, layout, weights, scratch.ForVectors) : null;
        if (examples.RealRows is [_, ..] rows)
        {
            (reals, realErrors) = (new RealWeights(layout, rows).From(weights), new RealWeights(layout, rows));
        }

        for (int number = 0; number < examples.Types.Length; number++)
        {
            var type = examples.Types[number];
            var scores = Row(typeScores, number);
            Gather(type.Features, scores);
            foreach (var hint in examples.Hints(type))
            {
                scores[hint.Tag] += hint.Strength * weights[layout.Hint(type.Familiarity)];
            }
        }
    }

    /// <summary>
    /// The score of each tag at a token, transitions aside. The right tag's is lowered by the margin.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(in Examples.Example token, Span<float> scores)
    {
        scores.Clear();
        Gather(token.Features, scores);
        WholeRows.Gather([token.Type * layout.Width], typeScores, scores);
        reals?.Score(examples.Reals(token), scores);
        vectors?.Score(token.Number, scores);
        scores[token.Gold] -= margin;
        if (token.Guess >= 0)
        {
            scores[token.Guess] += weights[layout.Agreement];
        }
    }

    /// <summary>
    /// Takes a token's posteriors. Less 1 for the right tag, they are the loss's gradient in its scores.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AccumulateGradient(in Examples.Example token, Span<float> posteriors)
    {
        posteriors[token.Gold] -= 1;
        if (posteriors[token.Gold] > -Negligible)
        {
            return;
        }

        WholeRows.Scatter([token.Type * layout.Width], posteriors, typeErrors);
        Scatter(token.Features, posteriors);
        realErrors?.Accumulate(examples.Reals(token), posteriors);
        vectors?.Accumulate(token.Number, posteriors);
        gradient[layout.Agreement] += token.Guess >= 0 ? posteriors[token.Guess] : 0;
    }

    /// <returns>The gradient of every weight but the transitions'.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Finish()
    {
        for (int number = 0; number < examples.Types.Length; number++)
        {
            var type = examples.Types[number];
            var errors = Row(typeErrors, number);
            Scatter(type.Features, errors);

            foreach (var hint in examples.Hints(type))
            {
                gradient[layout.Hint(type.Familiarity)] += hint.Strength * errors[hint.Tag];
            }
        }

        realErrors?.AddTo(gradient);
        vectors?.AddTo(gradient);
        return gradient;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(Examples.FeatureList features, Span<float> scores)
    {
        WholeRows.Gather(examples.WholeRows(features), weights, scores);
        float[] all = weights;
        foreach (var single in examples.SingleWeights(features))
        {
            scores[single.Tag] += all[single.Place];
        }

        foreach (int feature in examples.PartialRows(features))
        {
            layout.Gather(layout.Place(feature), weights, scores);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(Examples.FeatureList features, ReadOnlySpan<float> errors)
    {
        WholeRows.Scatter(examples.WholeRows(features), errors, gradient);
        float[] all = gradient;
        foreach (var single in examples.SingleWeights(features))
        {
            all[single.Place] += errors[single.Tag];
        }

        foreach (int feature in examples.PartialRows(features))
        {
            layout.Scatter(layout.Place(feature), errors, gradient);
        }
    }

    private Span<float> Row(float[] table, int type) => table.AsSpan(type * layout.Width, layout.Width);

    /// <summary>The two tables by type, which are too large to allocate for every shard of every round.</summary>
    internal sealed class Scratch
    {
        private float[] scores = [];
        private float[] errors = [];

        /// <summary>Two more, by vector.</summary>
        public Scratch ForVectors => field ??= new();

        public (float[] Scores, float[] Errors) Zeros(long length)
        {
            Buffers.Grow(ref scores, length);
            Buffers.Grow(ref errors, length);
            Array.Clear(scores, 0, (int)length);
            Array.Clear(errors, 0, (int)length);
            return (scores, errors);
        }
    }
}
