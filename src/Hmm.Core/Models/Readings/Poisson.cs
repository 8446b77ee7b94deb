using System.Text.Json;

namespace Hmm.Models.Readings;

/// <summary>Counts that are independent, each with a rate, which is its mean. φ(x) = [x, 1], about no origin.</summary>
/// <remarks>After the sums of φ come, for each column, the weight of the rows that lack it.</remarks>
internal sealed class Poisson : Density
{
    /// <summary>From here on, Stirling's series has every digit.</summary>
    private const int Tabulated = 64;

    private static readonly double[] LogFactorials =
    [
        .. Enumerable.Range(0, Tabulated).Select(n => Enumerable.Range(1, n).Sum(k => Math.Log(k))),
    ];

    private readonly double[] logs;

    private Poisson(double[] rates)
        : base(rates) => logs = Array.ConvertAll(rates, Math.Log);

    public override DensityKind Kind => DensityKind.Poisson;

    public override int Terms => Columns + 1;

    public override double[] Spread => [];

    public static Poisson? Of(double[] rates) => rates.All(rate => rate >= 0) ? new Poisson(rates) : null;

    public override double Variance(int column) => Mean[column];

    public override void Expand(ReadOnlySpan<double> x, ReadOnlySpan<double> origin, Span<double> terms)
    {
        x.CopyTo(terms);
        terms[^1] = 1;
    }

    public override double[]? Coefficients(double[] origin) => Mean.Contains(0) ? null : [.. logs, -Mean.Sum()];

    public override double Base(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (double count in x)
        {
            sum -= double.IsNaN(count) ? 0 : LogFactorial(count);
        }

        return sum;
    }

    public override double Score(ReadOnlySpan<double> x)
    {
        double score = 0;
        for (int i = 0; i < x.Length; i++)
        {
            score += double.IsNaN(x[i]) ? 0 : (x[i] > 0 ? x[i] * logs[i] : 0) - Mean[i];
        }

        return score;
    }

    public override void Accumulate(ReadOnlySpan<double> x, double weight, double[] origin, Span<double> sums)
    {
        sums[Terms - 1] += weight;
        for (int i = 0; i < x.Length; i++)
        {
            sums[double.IsNaN(x[i]) ? Terms + i : i] += double.IsNaN(x[i]) ? weight : weight * x[i];
        }
    }

    public override Density Maximise(ReadOnlySpan<double> sums, double[] origin, double[] floors)
    {
        double[] rates = [.. Mean];
        for (int i = 0; i < Columns; i++)
        {
            double weight = sums[Terms - 1] - sums[Terms + i];
            if (weight > 1e-9 * sums[Terms - 1])
            {
                rates[i] = Math.Max(sums[i] / weight, Math.Min(floors[i], rates[i]));
            }
        }

        return new Poisson(rates);
    }

    public override double[] Draw(Random random) => Array.ConvertAll(Mean, rate => Draw(rate, random));

    public override IEnumerable<(string Name, int Column, int? Other, double Value)> Parameters() =>
        ByColumn("rate", Mean);

    public override void Write(Utf8JsonWriter json) => WriteList(json, "rate", Mean);

    private static double LogFactorial(double n) =>
        n < Tabulated
            ? LogFactorials[(int)n]
            : (n * Math.Log(n)) - n + (0.5 * Math.Log(Math.Tau * n)) + ((1 - (1 / (30 * n * n))) / (12 * n));

    /// <summary>Walks out from the mode to either side, until the probabilities make up a uniform draw.</summary>
    /// <remarks>Past a rate of a million, the distribution cannot be told from a Gaussian.</remarks>
    private static double Draw(double rate, Random random)
    {
        if (rate is 0 or > 1e6)
        {
            return Math.Round(rate + (Math.Sqrt(rate) * Gaussian.Normal(random)));
        }

        var (low, high) = (Math.Floor(rate), Math.Floor(rate));
        double below = Math.Exp((low * Math.Log(rate)) - rate - LogFactorial(low));
        var (above, rest, drawn) = (below, random.NextDouble() - below, low);
        for (bool up = true; rest > 0 && above > 0; up = !up || low == 0)
        {
            rest -= up ? above *= rate / ++high : below *= low-- / rate;
            drawn = up ? high : low;
        }

        return drawn;
    }
}
