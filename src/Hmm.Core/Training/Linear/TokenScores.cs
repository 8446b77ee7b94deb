using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>Carries weights to tokens' scores. Its kinds differ in what they do with the errors in those.</summary>
/// <param name="margins">[state]: by how much it is to win where it is right.</param>
internal abstract class TokenScores(Examples examples, WeightLists lists, float[] weights, float[] margins)
{
    public Examples Examples => examples;

    public WeightLayout Layout => lists.Layout;

    protected WeightLists Lists => lists;

    public float[] Weights => weights;

    /// <summary>The score of each state at a token, moves aside. The right state's is lowered by its margin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(in Examples.Example token, Span<float> scores)
    {
        scores.Clear();
        lists.Gather(token.Features, weights, scores);
        AddWord(token, scores);
        scores[token.Gold] -= margins[token.Gold];
        foreach (ref float guessed in Guessed(token, scores))
        {
            guessed += weights[Layout.Agreement];
        }
    }

    /// <summary>Takes a token's posteriors. Less 1 for the right state, they are the gradient in its scores.</summary>
    public abstract void Learn(in Examples.Example token, Span<float> posteriors);

    /// <summary>Adds what the token's word, its readings and the vectors say.</summary>
    protected abstract void AddWord(in Examples.Example token, Span<float> scores);

    /// <summary>Adds a word's own features and its hints.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void AddType(in Examples.WordType type, Span<float> scores)
    {
        lists.Gather(type.Features, weights, scores);
        foreach (var hint in examples.Hints(type))
        {
            scores[hint.Tag] += hint.Strength * weights[Layout.Hint(type.Familiarity)];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void BlameHints(in Examples.WordType type, ReadOnlySpan<float> errors, float[] gradient)
    {
        foreach (var hint in examples.Hints(type))
        {
            gradient[Layout.Hint(type.Familiarity)] += hint.Strength * errors[hint.Tag];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void BlameGuess(in Examples.Example token, Span<float> errors, float[] gradient)
    {
        foreach (float error in Guessed(token, errors))
        {
            gradient[Layout.Agreement] += error;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> Guessed(in Examples.Example token, Span<float> row) =>
        token.Guess < 0 ? default : row.Slice(token.Guess, examples.StatesPerTag);
}
