namespace Hmm.Primitives;

/// <summary>Small operations on a row of weights.</summary>
internal static class Distribution
{
    public static double Sum(ReadOnlySpan<double> weights)
    {
        double sum = 0;
        foreach (double weight in weights)
        {
            sum += weight;
        }

        return sum;
    }

    public static void Scale(Span<double> weights, double factor)
    {
        foreach (ref double weight in weights)
        {
            weight *= factor;
        }
    }

    /// <summary>Makes the weights sum to 1, unless they are all 0.</summary>
    public static void Normalise(Span<double> weights)
    {
        double sum = Sum(weights);
        Scale(weights, sum > 0 ? 1 / sum : 0);
    }

    /// <summary>Replaces each probability by its log.</summary>
    public static double[] ToLogs(double[] probabilities)
    {
        foreach (ref double value in probabilities.AsSpan())
        {
            value = value > 0 ? Math.Log(value) : double.NegativeInfinity;
        }

        return probabilities;
    }

    /// <summary>The index of the first of the largest weights.</summary>
    public static int Mode(ReadOnlySpan<double> weights)
    {
        int mode = 0;
        for (int i = 1; i < weights.Length; i++)
        {
            mode = weights[i] > weights[mode] ? i : mode;
        }

        return mode;
    }

    /// <summary>log Σ exp(scores), with the largest taken out so that nothing overflows.</summary>
    public static double LogSumExp(ReadOnlySpan<double> scores)
    {
        double largest = scores.IsEmpty ? double.NegativeInfinity : scores[Mode(scores)];
        if (scores.Length == 1 || double.IsNegativeInfinity(largest))
        {
            return largest;
        }

        double sum = 0;
        foreach (double score in scores)
        {
            sum += Math.Exp(score - largest);
        }

        return largest + Math.Log(sum);
    }

    /// <summary>Draws an index in proportion to its weight.</summary>
    /// <returns>The index, or -1 if every weight is 0.</returns>
    public static int Draw(ReadOnlySpan<double> weights, Random random)
    {
        double rest = random.NextDouble() * Sum(weights);
        int drawn = -1;
        for (int i = 0; i < weights.Length && rest >= 0; i++)
        {
            drawn = weights[i] > 0 ? i : drawn;
            rest -= weights[i];
        }

        return drawn;
    }
}
