namespace Hmm.Models.Readings;

/// <summary>What the two kinds of Gaussian share.</summary>
internal abstract class Gaussian(double[] mean) : Density(mean)
{
    /// <summary>Under a smaller variance, the score of a large reading could overflow.</summary>
    public const double MinVariance = 1e-100;

    /// <summary>The terms of φ · θ may be this large where they cancel, which leaves nine digits.</summary>
    protected const double MaxCancelling = 1e7;

    /// <summary>A draw from the standard normal distribution, by Box and Muller's method.</summary>
    public static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
}
