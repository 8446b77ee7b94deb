using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>Carries the errors in tokens' scores back to the weights' gradient.</summary>
/// <remarks>A word's own features are summed once for its type, and their gradient is handed out once.</remarks>
internal sealed class Backpropagation : TokenScores
{
    /// <summary>An error this small moves no weight that matters, and most tokens soon have no larger.</summary>
    private const float Negligible = 3e-4f;

    private readonly float[] typeScores; // [type, state]
    private readonly float[] typeErrors;
    private readonly float[] gradient;
    private readonly RealWeights? reals;
    private readonly RealWeights? realErrors;
    private readonly TokenVectors.Layer? vectors;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Backpropagation(Examples examples, WeightLists lists, float[] weights, float[] margins, Scratch scratch)
        : base(examples, lists, weights, margins)
    {
        (typeScores, typeErrors) = scratch.Zeros((long)examples.Types.Length * Layout.Width);
        gradient = Loss.NewGradient(Layout.Count);
        vectors = examples.Vectors is { } tokens ? new(tokens, lists, weights, scratch.ForVectors) : null;
        if (lists.RealRows is [_, ..] rows)
        {
            (reals, realErrors) = (new RealWeights(Layout, rows).From(weights), new RealWeights(Layout, rows));
        }

        for (int number = 0; number < examples.Types.Length; number++)
        {
            AddType(examples.Types[number], Row(typeScores, number));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Learn(in Examples.Example token, Span<float> posteriors)
    {
        if ((posteriors[token.Gold] -= 1) > -Negligible)
        {
            return;
        }

        WholeRows.Scatter([token.Type * Layout.Width], posteriors, typeErrors);
        Lists.Scatter(token.Features, posteriors, gradient);
        realErrors?.Accumulate(Examples.Reals(token), posteriors);
        vectors?.Accumulate(token.Number, posteriors);
        BlameGuess(token, posteriors, gradient);
    }

    /// <returns>The gradient of every weight but the transitions'.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Finish()
    {
        for (int number = 0; number < Examples.Types.Length; number++)
        {
            if (Row(typeErrors, number) is var errors && errors.ContainsAnyExcept(0f))
            {
                Lists.Scatter(Examples.Types[number].Features, errors, gradient);
                BlameHints(Examples.Types[number], errors, gradient);
            }
        }

        realErrors?.AddTo(gradient);
        vectors?.TakeGradient().AddTo(gradient);
        return gradient;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void AddWord(in Examples.Example token, Span<float> scores)
    {
        WholeRows.Gather([token.Type * Layout.Width], typeScores, scores);
        reals?.Score(Examples.Reals(token), scores);
        vectors?.Score(token.Number, scores);
    }

    private Span<float> Row(float[] table, int type) => table.AsSpan(type * Layout.Width, Layout.Width);
}
