namespace Hmm.Models.Readings;

/// <summary>Keeps a covariance matrix from being singular in any direction.</summary>
internal static class CovarianceFloor
{
    /// <summary>A direction with less than this share of its columns' variance is lost in their rounding.</summary>
    private const double MinShare = 1e-9;

    /// <summary>The likeliest covariance, given some scatter, that is nowhere below a diagonal floor.</summary>
    /// <remarks>In units of the floor, that is the scatter with each eigenvalue raised to at least 1.</remarks>
    /// <returns>The scatter itself, if it is above the floor.</returns>
    public static double[] Apply(double[] scatter, double[] floors)
    {
        int n = floors.Length;
        double[] units = [.. floors.Select((floor, i) => Math.Sqrt(Math.Max(floor, MinShare * scatter[i * (n + 1)])))];
        double[] scaled = [.. scatter.Select((value, cell) => value / units[cell / n] / units[cell % n])];
        double[] excess = [.. scaled.Select((value, cell) => value - (cell / n == cell % n ? 1 : 0))];
        if (double.IsFinite(Symmetric.Cholesky(excess, n)))
        {
            return scatter;
        }

        double[] vectors = Symmetric.Diagonalise(scaled, n);
        double[] raised = [.. scatter];
        foreach (int k in Enumerable.Range(0, n).Where(k => scaled[k * (n + 1)] < 1))
        {
            double[] direction = [.. units.Select((unit, i) => unit * vectors[(k * n) + i])];
            for (int cell = 0; cell < raised.Length; cell++)
            {
                raised[cell] += (1 - scaled[k * (n + 1)]) * (direction[cell / n] * direction[cell % n]);
            }
        }

        return raised;
    }
}
