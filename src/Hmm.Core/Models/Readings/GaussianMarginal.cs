using System.Numerics.Tensors;

namespace Hmm.Models.Readings;

/// <summary>A full Gaussian over the observed cells o of a row, and what those say of the missing cells m.</summary>
internal sealed class GaussianMarginal
{
    private readonly double[] mean;
    private readonly int[] observed;
    private readonly int[] missing;
    private readonly double[] lower; // the factor of Σₒₒ
    private readonly double[][] regressions; // [m]: Σₒₒ⁻¹ Σₒₘ
    private readonly double constant;

    /// <param name="row">Any row with these cells missing.</param>
    public GaussianMarginal(double[] mean, double[] covariance, double[] row)
    {
        this.mean = mean;
        observed = [.. Enumerable.Range(0, row.Length).Where(i => !double.IsNaN(row[i]))];
        missing = [.. Enumerable.Range(0, row.Length).Except(observed)];
        lower = [.. observed.SelectMany(WithObserved)];
        constant = -0.5 * ((observed.Length * Math.Log(Math.Tau)) + Symmetric.Cholesky(lower, observed.Length));
        regressions = Array.ConvertAll(missing, WithObserved);
        Array.ForEach(regressions, regression => Symmetric.Solve(lower, regression));
        Doubts =
        [
            .. from i in missing.Index()
            from j in missing.Take(i.Index + 1)
            let explained = TensorPrimitives.Dot<double>(regressions[i.Index], WithObserved(j))
            select new Cell(i.Item, j, covariance[(i.Item * row.Length) + j] - explained),
        ];

        double[] WithObserved(int i) => Array.ConvertAll(observed, j => covariance[(i * row.Length) + j]);
    }

    /// <summary>The lower triangle of Σₘₘ - Σₘₒ Σₒₒ⁻¹ Σₒₘ: the missing cells' covariance given the others.</summary>
    public Cell[] Doubts { get; }

    /// <summary>log N(xₒ; μₒ, Σₒₒ).</summary>
    public double Score(ReadOnlySpan<double> x)
    {
        Span<double> offsets = stackalloc double[observed.Length];
        Offsets(x, offsets);
        Symmetric.Whiten(lower, offsets);
        return constant - (0.5 * TensorPrimitives.SumOfSquares<double>(offsets));
    }

    /// <summary>The row, with μₘ + Σₘₒ Σₒₒ⁻¹ (xₒ - μₒ) in its missing cells.</summary>
    public void Fill(ReadOnlySpan<double> x, Span<double> filled)
    {
        Span<double> offsets = stackalloc double[observed.Length];
        Offsets(x, offsets);
        x.CopyTo(filled);
        for (int m = 0; m < missing.Length; m++)
        {
            filled[missing[m]] = mean[missing[m]] + TensorPrimitives.Dot<double>(regressions[m], offsets);
        }
    }

    private void Offsets(ReadOnlySpan<double> x, Span<double> offsets)
    {
        for (int k = 0; k < observed.Length; k++)
        {
            offsets[k] = x[observed[k]] - mean[observed[k]];
        }
    }
}
