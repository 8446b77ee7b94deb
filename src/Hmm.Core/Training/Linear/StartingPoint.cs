using Hmm.Features;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>Where the optimiser starts, and how far it first dares to move each weight.</summary>
internal static class StartingPoint
{
    /// <summary>
    /// The earlier model's weights in their new places; or, with none, some trust in the stacked tagger and no more.
    /// </summary>
    public static float[] Weights(Problem problem, LinearModel? earlier)
    {
        var (jackknife, index, layout, _) = problem;
        float[] weights = new float[layout.Count];
        if (earlier is null)
        {
            weights.AsSpan(layout.Agreement..layout.Shared).Fill(3);
            weights[layout.Agreement] = 1;
            return weights;
        }

        var old = earlier.Layout;
        int[] tags = jackknife.StatesOf(earlier);
        for (int step = 0; step < old.Agreement; step++)
        {
            weights[layout.Transition(tags[step / tags.Length], tags[step % tags.Length])] = earlier.Weights[step];
        }

        earlier.Weights.AsSpan(old.Agreement..old.Shared).CopyTo(weights.AsSpan(layout.Agreement));
        int[] values = index.Values.FindAll(earlier.Index.Values);
        float[] byTag = new float[layout.Width];
        foreach (var (feature, key) in FeatureKey.Renumber(earlier.Index.Keys, values).Index())
        {
            if (index.Find(key) is >= 0 and int number)
            {
                Array.Clear(byTag);
                foreach (var (place, tag) in old.Row(feature))
                {
                    byTag[tags[tag]] = earlier.Weights[place];
                }

                layout.Scatter(layout.Place(number), byTag, weights);
            }
        }

        return weights;
    }

    /// <summary>The loss curves most along the weights that most tokens use, so those are to move least.</summary>
    /// <param name="seen">How many tokens use each feature's weight. It becomes the result.</param>
    /// <param name="l2">The penalty, which curves the loss along every weight alike.</param>
    public static float[] Scales(Jackknife jackknife, WeightLayout layout, float[] seen, double l2)
    {
        int each = jackknife.Set.StatesPerTag;
        foreach (var step in jackknife.Transitions)
        {
            for (int pair = 0; pair < each * each; pair++)
            {
                int previous = Math.Min(layout.Tags, (each * step.Previous) + (pair / each));
                int state = Math.Min(layout.Tags, (each * step.Tag) + (pair % each));
                seen[layout.Transition(previous, state)] += (float)step.Count / each;
            }

            seen[layout.Agreement] += (float)step.Count;
        }

        seen.AsSpan(layout.Agreement..layout.Shared).Fill(seen[layout.Agreement] * 0.3f);
        for (int i = 0; i < seen.Length; i++)
        {
            // It grows more slowly than the count, since the model is soon sure of most frequent cases.
            seen[i] = 1 / ((float)Math.Max(2 * l2, 0.05) + (0.05f * MathF.Pow(seen[i], 0.7f)));
        }

        return seen;
    }
}
