using Hmm.Models;
using Hmm.Numerics;
using Hmm.Text;

namespace Hmm.Tagging;

/// <summary>Makes up tagged sentences by walking an HMM, each as often as the model finds it likely.</summary>
internal sealed class Sampler(HiddenMarkovModel model, int seed)
{
    /// <summary>The length of a sentence from a model that never stops, unless another is asked for.</summary>
    private const int UsualLength = 20;

    /// <summary>Where a walk is given up, since a model may have states from which it cannot stop.</summary>
    private const int Longest = 100_000;

    /// <summary>
    /// How many walks in a row may break the span scheme before the model is taken to make no others.
    /// </summary>
    private const int Tries = 1000;

    private readonly Random random = new(seed);
    private readonly (int Word, double Probability)[]?[] emissions = new (int, double)[model.Tags.Count][];
    private readonly Inference.Transitions legal = model.Tags.Legal(Inference.Transitions.Free(model.Tags.Count));

    /// <param name="length">The most tokens: where a sentence is cut off if the model has not stopped by then.</param>
    public Sentence Next(int? length)
    {
        for (int i = 0; i < Tries; i++)
        {
            if (Walk(length ?? (model.HasStop ? Longest : UsualLength)) is { } sentence)
            {
                return sentence;
            }
        }

        throw new HmmException(
            "This model makes no sentence: its start, or the steps and emissions after it, are empty."
        );
    }

    private Sentence? Walk(int most)
    {
        List<string> words = [];
        List<string> tags = [];
        int boundary = model.Tags.Count;
        var (before, previous) = (boundary, boundary);
        while (
            words.Count < most
            && Distribution.Draw(model.After(before, previous), random) is >= 0 and int tag
            && tag != boundary
        )
        {
            if (legal.Row(previous)[tag] < 0 || Emit(previous, tag) is not { } word)
            {
                return null;
            }

            words.Add(word);
            tags.Add(model.Tags.Names[tag]);
            (before, previous) = (previous, tag);
        }

        return words.Count > 0 && legal.Row(previous)[boundary] == 0 ? new Sentence(words, tags) : null;
    }

    private string? Emit(int previous, int tag)
    {
        var words = emissions[tag] ??= [.. model.Emissions(tag)];
        double[] weights = Array.ConvertAll(words, word =>
            word.Probability * model.ContextRatio(word.Word, previous, tag)
        );
        return Distribution.Draw(weights, random) is >= 0 and int drawn
            ? ClassEntry
                .Show(model.Words[words[drawn].Word])
                .Replace(' ', ClassEntry.Is(model.Words[words[drawn].Word]) ? '_' : ' ')
            : null;
    }
}
