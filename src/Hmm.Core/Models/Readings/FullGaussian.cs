using System.Collections.Concurrent;
using System.Numerics.Tensors;
using System.Text.Json;

namespace Hmm.Models.Readings;

/// <summary>A Gaussian with a covariance for each pair of columns. φ(x) = [x, xᵢ·xⱼ for j ≤ i, 1].</summary>
internal sealed class FullGaussian : Gaussian
{
    /// <summary>How many patterns of missing cells keep their marginals.</summary>
    private const int MaxPatterns = 64;

    private readonly ConcurrentDictionary<string, GaussianMarginal> marginals = new(StringComparer.Ordinal);
    private readonly double[] covariance;
    private readonly double[] lower;
    private readonly double[] precision;
    private readonly double constant; // -½ log |2πΣ|
    private long patterns;

    private FullGaussian(double[] mean, double[] covariance, double[] lower, double logDeterminant)
        : base(mean)
    {
        (this.covariance, this.lower, precision) = (covariance, lower, Symmetric.Inverse(lower, mean.Length));
        constant = -0.5 * ((mean.Length * LogTwoPi) + logDeterminant);
    }

    public override DensityKind Kind => DensityKind.Full;

    public override int Terms => Place(Columns, 0) + 1;

    public override int Sums => Terms;

    public override double[] Spread => covariance;

    public static FullGaussian? Of(double[] mean, double[] covariance)
    {
        double[] lower = [.. covariance];
        double log = lower.Length == mean.Length * mean.Length ? Symmetric.Cholesky(lower, mean.Length) : double.NaN;
        var gaussian = double.IsFinite(log) ? new FullGaussian(mean, covariance, lower, log) : null;
        return gaussian?.precision.All(cell => Math.Abs(cell) <= 10 / MinVariance) == true ? gaussian : null;
    }

    public override double Variance(int column) => covariance[column * (Columns + 1)];

    public override void Expand(ReadOnlySpan<double> x, ReadOnlySpan<double> origin, Span<double> terms)
    {
        TensorPrimitives.Subtract(x, origin, terms);
        for (int i = 0; i < Columns; i++)
        {
            TensorPrimitives.Multiply(terms[..(i + 1)], terms[i], terms[Place(i, 0)..]);
        }

        terms[^1] = 1;
    }

    public override double[]? Coefficients(double[] origin)
    {
        double[] offset = [.. Mean.Zip(origin, (mean, from) => mean - from)];
        double[] theta = new double[Terms];
        double size = 0;
        for (int i = 0; i < Columns; i++)
        {
            var row = precision.AsSpan(i * Columns, Columns);
            theta[i] = TensorPrimitives.Dot<double>(row, offset);
            TensorPrimitives.Negate(row[..i], theta.AsSpan(Place(i, 0)));
            theta[Place(i, i)] = -0.5 * row[i];
            size += row[i] * ((offset[i] * offset[i]) + Variance(i));
        }

        theta[^1] = constant - (0.5 * TensorPrimitives.Dot<double>(theta.AsSpan(0, Columns), offset));
        return size < MaxCancelling ? theta : null;
    }

    public override double Score(ReadOnlySpan<double> x) => MarginalOf(x).Score(x);

    /// <remarks>For missing cells it adds what φ is expected to be, given the others.</remarks>
    public override void Accumulate(ReadOnlySpan<double> x, double weight, double[] origin, Span<double> sums)
    {
        var marginal = MarginalOf(x);
        double[] terms = ArrayPool<double>.Shared.Rent(Terms);
        Span<double> filled = stackalloc double[Columns];
        marginal.Fill(x, filled);
        Expand(filled, origin, terms.AsSpan(0, Terms));
        foreach (var (i, j, doubt) in marginal.Doubts)
        {
            terms[Place(i, j)] += doubt;
        }

        TensorPrimitives.MultiplyAdd<double>(terms.AsSpan(0, Terms), weight, sums, sums);
        ArrayPool<double>.Shared.Return(terms);
    }

    public override Density Maximise(ReadOnlySpan<double> sums, double[] origin, double[] floors)
    {
        double[] moments = new double[Terms];
        TensorPrimitives.Divide(sums, sums[^1], moments);
        double[] mean = [.. origin.Zip(moments, (from, offset) => from + offset)];
        double[] scatter = new double[covariance.Length];
        for (int cell = 0; cell < scatter.Length; cell++)
        {
            var (i, j) = Math.DivRem(cell, Columns);
            scatter[cell] = moments[Place(Math.Max(i, j), Math.Min(i, j))] - (moments[i] * moments[j]);
        }

        double[] floored = CovarianceFloor.Apply(scatter, floors);
        return Of(mean, floored) is { } next && (floored == scatter || next.Fit(scatter) >= Fit(scatter))
            ? next
            : Of(mean, covariance)!;
    }

    public override double[] Draw(Random random)
    {
        double[] z = Array.ConvertAll(Mean, _ => Normal(random));
        return [.. Mean.Select((mean, i) => mean + z.Take(i + 1).Select((e, j) => lower[(i * Columns) + j] * e).Sum())];
    }

    public override IEnumerable<(string Name, int Column, int? Other, double Value)> Parameters() =>
        ByColumn("mean", Mean)
            .Concat(covariance.Select((value, cell) => ("covariance", cell / Columns, (int?)(cell % Columns), value)));

    public override void Write(Utf8JsonWriter json)
    {
        WriteList(json, "mean", Mean);
        json.WriteStartArray("covariance");
        foreach (double[] row in covariance.Chunk(Columns))
        {
            WriteList(json, null, row);
        }

        json.WriteEndArray();
    }

    /// <summary>Where xᵢ·xⱼ is in φ.</summary>
    private int Place(int i, int j) => Columns + (i * (i + 1) / 2) + j;

    /// <summary>The mean log density of rows with some scatter about its mean.</summary>
    private double Fit(double[] scatter) => constant - (0.5 * TensorPrimitives.Dot<double>(precision, scatter));

    private GaussianMarginal MarginalOf(ReadOnlySpan<double> x)
    {
        Span<char> pattern = stackalloc char[Columns];
        for (int i = 0; i < pattern.Length; i++)
        {
            pattern[i] = double.IsNaN(x[i]) ? '-' : '+';
        }

        if (!marginals.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(pattern, out var marginal))
        {
            marginal = new GaussianMarginal(Mean, covariance, x.ToArray());
            if (Interlocked.Increment(ref patterns) <= MaxPatterns)
            {
                marginals[new string(pattern)] = marginal;
            }
        }

        return marginal;
    }
}
