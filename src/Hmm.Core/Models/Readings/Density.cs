using System.Text.Json;

namespace Hmm.Models.Readings;

/// <summary>The kinds of <see cref="Density"/>, as a model file numbers them.</summary>
internal enum DensityKind : byte
{
    Diagonal,
    Full,
    Poisson,
}

/// <summary>The distribution of a row of readings in one state, or in one component of a state's mixture.</summary>
/// <remarks>
/// Each is an exponential family: log p(x) = φ(x) · θ + <see cref="Base"/>(x). So a matrix product with θ scores many
/// rows in many states, and one with the posteriors gives the sums of φ that the M-step needs. φ is taken about an
/// origin, starts with x less that origin, and ends with a 1.
/// </remarks>
internal abstract class Density(double[] mean) : IPackable
{
    protected const double LogTwoPi = 1.8378770664093453;

    public double[] Mean => mean;

    public int Columns => mean.Length;

    public abstract DensityKind Kind { get; }

    /// <summary>The length of φ.</summary>
    public abstract int Terms { get; }

    /// <summary>The length of its sums: those of φ, and then any that it keeps of missing cells.</summary>
    public virtual int Sums => Terms + Columns;

    /// <returns>Null if the numbers make no such distribution.</returns>
    /// <param name="spread">The variances or the covariance matrix; nothing for a Poisson.</param>
    public static Density? Create(DensityKind kind, double[] mean, double[] spread) =>
        !mean.All(value => Math.Abs(value) <= ReadingSchema.Largest) || !spread.All(double.IsFinite) ? null
        : kind == DensityKind.Diagonal ? DiagonalGaussian.Of(mean, spread)
        : kind == DensityKind.Full ? FullGaussian.Of(mean, spread)
        : Poisson.Of(mean);

    /// <summary>A density of any kind whose columns have these means and variances, and do not vary together.</summary>
    public static Density Independent(DensityKind kind, double[] mean, double[] variances)
    {
        var cells = variances.SelectMany((variance, i) => variances.Select((_, j) => i == j ? variance : 0));
        return Create(kind, mean, kind == DensityKind.Full ? [.. cells] : variances)!;
    }

    public void Pack(Packer packer)
    {
        packer.Array<double>(mean);
        packer.Array<double>(Spread);
    }

    /// <summary>What <see cref="Create"/> takes beside the mean.</summary>
    public abstract double[] Spread { get; }

    public abstract double Variance(int column);

    /// <summary>φ(x), for a row with no missing cell.</summary>
    public abstract void Expand(ReadOnlySpan<double> x, ReadOnlySpan<double> origin, Span<double> terms);

    /// <summary>θ about an origin; or null if it is so far from there that φ · θ would lose its digits.</summary>
    public abstract double[]? Coefficients(double[] origin);

    /// <summary>The part of a row's log density that is the same in every state.</summary>
    public virtual double Base(ReadOnlySpan<double> x) => 0;

    /// <summary>The rest of it, worked out directly. Missing cells are summed out.</summary>
    public abstract double Score(ReadOnlySpan<double> x);

    /// <summary>Adds a row, which may have missing cells, to its <see cref="Sums"/>.</summary>
    public abstract void Accumulate(ReadOnlySpan<double> x, double weight, double[] origin, Span<double> sums);

    /// <summary>The M-step: the likeliest of its kind given the sums, with no variance below a floor.</summary>
    /// <remarks>It is never less likely than this one, even if this one is below the floor.</remarks>
    public abstract Density Maximise(ReadOnlySpan<double> sums, double[] origin, double[] floors);

    public abstract double[] Draw(Random random);

    /// <summary>Its parameters, each with the one or two columns that it is of.</summary>
    public abstract IEnumerable<(string Name, int Column, int? Other, double Value)> Parameters();

    public abstract void Write(Utf8JsonWriter json);

    protected static void WriteList(Utf8JsonWriter json, string? name, IEnumerable<double> values)
    {
        if (name is not null)
        {
            json.WritePropertyName(name);
        }

        json.WriteRawValue($"[{string.Join(", ", values.Select(Spelt))}]");

        static string Spelt(double value) => FormattableString.Invariant($"{value:R}");
    }

    protected IEnumerable<(string, int, int?, double)> ByColumn(string name, double[] values) =>
        Enumerable.Range(0, Columns).Select(column => (name, column, (int?)null, values[column]));
}
