namespace Hmm.Models.Markov;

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
    private Func<int, int, string?>? emit;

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
        List<double[]> readings = [];
        int boundary = model.States.Count;
        emit ??= model.Emissions.CreateSampler(random);
        var (before, previous) = (boundary, boundary);
        while (
            words.Count < most
            && Distribution.Draw(model.Chain.After(before, previous), random) is >= 0 and int tag
            && tag != boundary
        )
        {
            if (!model.States.MayFollow(previous, tag) || emit(previous, tag) is not { } word)
            {
                return null;
            }

            words.Add(word);
            tags.Add(model.Tags.Names[tag / model.StatesPerTag]);
            readings.AddRange(model.Emissions.DrawReadings(tag, random) is { } row ? [row] : []);
            (before, previous) = (previous, tag);
        }

        return words.Count == 0 || !model.States.MayFollow(previous, boundary) ? null
            : readings.Count > 0 ? Sentence.FromReadings(readings, tags)
            : new Sentence(words, tags);
    }
}
