using System.Text.Json;

namespace Hmm.Core.Tests.Readings;

/// <summary>A random HMM over two columns, with its probabilities worked out as the textbook does.</summary>
internal sealed class RandomReadings
{
    private readonly string kind;
    private readonly double[][] steps; // the start last
    private readonly Part[][] parts;

    /// <param name="kind">diagonal, full, mixture or poisson.</param>
    public RandomReadings(string kind, int tags, int each, Random random)
    {
        (this.kind, Each) = (kind, each);
        var all = Enumerable.Range(0, tags * each).ToArray();
        States = Array.ConvertAll(all, s => each == 1 ? $"T{s}" : $"T{s / each}/{(s % each) + 1}");
        steps = [.. all.Append(0).Select(_ => Shares(all.Length))];
        parts = Array.ConvertAll(all, _ => Array.ConvertAll(Shares(kind == "mixture" ? 2 : 1), NewPart));
        var json = new
        {
            observe = new[] { "a", "b" },
            statesPerTag = each,
            start = Named(steps[^1]),
            transitions = Named(steps[..^1].Select(Named)),
            emissions = Named(parts.Select(Emission)),
        };
        Model = Fixtures.FromJson(JsonSerializer.Serialize(json));

        double Next() => 0.5 + (2 * random.NextDouble());

        double[] Shares(int count)
        {
            double[] raw = [.. Enumerable.Range(0, count).Select(_ => Next())];
            return [.. raw.Select(x => x / raw.Sum())];
        }

        Part NewPart(double weight) => new(weight, [2 * Next(), Next()], [Next(), Next()], kind == "full" ? 0.4 : 0);
    }

    public static TheoryData<string> Kinds => ["diagonal", "full", "mixture", "poisson"];

    public Tagger Model { get; }

    public string[] States { get; }

    public int Each { get; }

    /// <summary>Rows that it might emit, with a cell in five missing.</summary>
    public double[][] Rows(int length, Random random) =>
        [
            .. Model
                .Sample(random.Next(), length)
                .First()
                .Readings.Select(row => row.Select(cell => random.Next(5) == 0 ? double.NaN : cell.Value).ToArray()),
        ];

    /// <summary>Every path of states through some rows, with its tags and its joint density.</summary>
    public List<(string[] Tags, double Joint)> Paths(double[][] rows) =>
        [
            .. from path in Fixtures.Sequences([.. Enumerable.Range(0, States.Length)], rows.Length)
            let factors = path.Select((state, i) =>
                steps[i == 0 ? States.Length : path[i - 1]][state] * parts[state].Sum(part => Density(part, rows[i]))
            )
            select (Array.ConvertAll(path, state => $"T{state / Each}"), factors.Aggregate((a, b) => a * b)),
        ];

    private Dictionary<string, T> Named<T>(IEnumerable<T> values) => States.Zip(values).ToDictionary();

    private Dictionary<string, object> Emission(Part[] mixture) =>
        mixture is [var one] ? Json(one) : new() { ["mixture"] = mixture.Select(Json) };

    private Dictionary<string, object> Json(Part part)
    {
        double[][] matrix = [[part.Variance[0], part.Covariance], [part.Covariance, part.Variance[1]]];
        return kind switch
        {
            "poisson" => new() { ["rate"] = part.Mean },
            "full" => new() { ["mean"] = part.Mean, ["covariance"] = matrix },
            "mixture" => new() { ["weight"] = part.Weight, ["mean"] = part.Mean, ["variance"] = part.Variance },
            _ => new() { ["mean"] = part.Mean, ["variance"] = part.Variance },
        };
    }

    /// <summary>p(a) · p(b | a), in which a missing cell has no factor.</summary>
    private double Density(Part part, double[] x)
    {
        double slope = double.IsNaN(x[0]) ? 0 : part.Covariance / part.Variance[0];
        double mean = part.Mean[1] + (slope == 0 ? 0 : slope * (x[0] - part.Mean[0]));
        return part.Weight
            * One(x[0], part.Mean[0], part.Variance[0])
            * One(x[1], mean, part.Variance[1] - (slope * part.Covariance));
    }

    private double One(double x, double mean, double variance) =>
        double.IsNaN(x) ? 1
        : kind == "poisson" ? Enumerable.Range(1, (int)x).Aggregate(Math.Exp(-mean), (p, k) => p * mean / k)
        : Math.Exp(-(x - mean) * (x - mean) / (2 * variance)) / Math.Sqrt(Math.Tau * variance);

    private sealed record Part(double Weight, double[] Mean, double[] Variance, double Covariance);
}
