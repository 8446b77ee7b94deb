using System.Text.Json;

namespace Hmm.Models.Readings;

/// <summary>A Gaussian whose columns are independent. φ(x) = [x, x², 1].</summary>
/// <remarks>After the sums of φ come, for each column, the weight of the rows that lack it.</remarks>
internal sealed class DiagonalGaussian : Gaussian
{
    private readonly double[] variances;
    private readonly double[] constants; // [column]: -½ log 2πσ²

    private DiagonalGaussian(double[] mean, double[] variances)
        : base(mean)
    {
        this.variances = variances;
        constants = Array.ConvertAll(variances, variance => -0.5 * (LogTwoPi + Math.Log(variance)));
    }

    public override DensityKind Kind => DensityKind.Diagonal;

    public override int Terms => (2 * Columns) + 1;

    public override double[] Spread => variances;

    public static DiagonalGaussian? Of(double[] mean, double[] variances) =>
        variances.Length == mean.Length && variances.All(variance => variance >= MinVariance)
            ? new DiagonalGaussian(mean, variances)
            : null;

    public override double Variance(int column) => variances[column];

    public override void Expand(ReadOnlySpan<double> x, ReadOnlySpan<double> origin, Span<double> terms)
    {
        Squares.OfOffsets(x, origin, terms);
        terms[^1] = 1;
    }

    public override double[]? Coefficients(double[] origin)
    {
        double[] theta = new double[Terms];
        double distance = 0;
        for (int i = 0; i < Columns; i++)
        {
            double offset = Mean[i] - origin[i];
            (theta[i], theta[Columns + i]) = (offset / variances[i], -0.5 / variances[i]);
            distance += offset * theta[i];
        }

        theta[^1] = constants.Sum() - (0.5 * distance);
        return distance < MaxCancelling ? theta : null;
    }

    public override double Score(ReadOnlySpan<double> x)
    {
        double score = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double offset = x[i] - Mean[i];
            score += double.IsNaN(offset) ? 0 : constants[i] - (0.5 * offset * offset / variances[i]);
        }

        return score;
    }

    public override void Accumulate(ReadOnlySpan<double> x, double weight, double[] origin, Span<double> sums)
    {
        sums[Terms - 1] += weight;
        for (int i = 0; i < x.Length; i++)
        {
            double offset = double.IsNaN(x[i]) ? 0 : x[i] - origin[i];
            sums[i] += weight * offset;
            sums[Columns + i] += weight * offset * offset;
            sums[Terms + i] += double.IsNaN(x[i]) ? weight : 0;
        }
    }

    public override Density Maximise(ReadOnlySpan<double> sums, double[] origin, double[] floors)
    {
        double[] mean = [.. Mean];
        double[] spread = [.. variances];
        for (int i = 0; i < Columns; i++)
        {
            // A column that the state has never seen stays as it was.
            double weight = sums[Terms - 1] - sums[Terms + i];
            if (weight > 1e-9 * sums[Terms - 1])
            {
                double offset = sums[i] / weight;
                mean[i] = origin[i] + offset;
                spread[i] = Math.Max((sums[Columns + i] / weight) - (offset * offset), Math.Min(floors[i], spread[i]));
            }
        }

        return new DiagonalGaussian(mean, spread);
    }

    public override double[] Draw(Random random) =>
        [.. Mean.Select((mean, i) => mean + (Math.Sqrt(variances[i]) * Normal(random)))];

    public override IEnumerable<(string Name, int Column, int? Other, double Value)> Parameters() =>
        ByColumn("mean", Mean).Concat(ByColumn("variance", variances));

    public override void Write(Utf8JsonWriter json)
    {
        WriteList(json, "mean", Mean);
        WriteList(json, "variance", variances);
    }
}
