namespace Hmm.Models;

/// <summary>
/// P(<paramref name="Tag"/> | <paramref name="Before"/>, <paramref name="Previous"/>). Null is the boundary.
/// </summary>
/// <param name="Order">1 if <paramref name="Before"/> plays no part, else 2.</param>
/// <param name="Before">The tag two back.</param>
/// <param name="Previous">The tag one back; null at the start.</param>
/// <param name="Tag">The tag; null for the stop.</param>
/// <param name="Count">How often it was seen or expected, if the model was trained.</param>
/// <param name="Probability">The probability that the model uses.</param>
internal readonly record struct TransitionRow(
    int Order,
    string? Before,
    string? Previous,
    string? Tag,
    double? Count,
    double Probability
);

/// <summary>P(<paramref name="Word"/> | <paramref name="Tag"/>), with how often it was seen or expected.</summary>
internal readonly record struct EmissionRow(string Tag, string Word, double? Count, double Probability);

/// <summary>What a feature adds to the score of a tag.</summary>
internal readonly record struct WeightRow(string Feature, string Tag, double Weight);

/// <summary>A model's parameters as rows, made as they are read.</summary>
internal sealed record ParameterTables
{
    /// <summary>
    /// Baum-Welch expects every word under every tag a little. Pairs expected less often than this have no row.
    /// </summary>
    public const double MinExpectedCount = 0.01;

    public IEnumerable<TransitionRow> Transitions { get; init; } = [];

    public IEnumerable<EmissionRow> Emissions { get; init; } = [];

    public IEnumerable<WeightRow> Weights { get; init; } = [];

    /// <summary>The parameters of each state's distribution over readings, such as <c>mean[Light]</c>.</summary>
    public IEnumerable<WeightRow> Densities { get; init; } = [];

    /// <summary>For each tag, the words or features that speak for it alone, strongest first.</summary>
    public ILookup<string, KeyValuePair<string, double>> Typical() =>
        Emissions
            .Select(row => new WeightRow(row.Word, row.Tag, row.Probability))
            .Concat(Weights.Where(row => row.Feature[0] != '⟨'))
            .Where(row => row.Weight > 0)
            .OrderByDescending(row => row.Weight)
            .ToLookup(row => row.Tag, row => KeyValuePair.Create(row.Feature, row.Weight));
}
