using Hmm.Models.Recurrent;

namespace Hmm.Training.Recurrent;

/// <summary>Makes the words of training more like those of new text: unknown, oddly spelt, or in lower case.</summary>
/// <param name="seen">[feature]: how many tokens have it.</param>
internal sealed class WordNoise(float[] seen, Random random)
{
    private const float LowerCase = 0.05f;

    /// <summary>How often even a common word is treated as unknown. A rare one is more often.</summary>
    private const float Unknown = 0.05f;

    private const float OneFeature = 0.1f;
    private const float AllFeatures = 0.1f;

    /// <summary>Whether to read the next sentence in lower case.</summary>
    public bool Lowers() => random.NextSingle() < LowerCase;

    /// <summary>Replaces some of a token's features by -1.</summary>
    public void Hide(Span<int> features)
    {
        if (features[0] >= 0 && random.NextSingle() < Unknown + (1 / (1 + seen[features[0]])))
        {
            features[..WordFeatures.Identities].Fill(-1);
        }

        foreach (ref int feature in features[WordFeatures.Identities..])
        {
            feature = random.NextSingle() < OneFeature ? -1 : feature;
        }

        if (random.NextSingle() < AllFeatures)
        {
            features.Fill(-1);
        }
    }
}
