using System.Text.Json;
using Hmm.Models.Markov;

namespace Hmm.Models.Readings;

/// <summary>Reads the emissions of an HMM in JSON that has <c>observe</c>.</summary>
internal static class ReadingJson
{
    private const string Shapes = """
        Write {"mean": [..], "variance": [..]}, {"mean": [..], "covariance": [[..]]}, {"rate": [..]}
        or {"mixture": [{"weight": 1, "mean": [..], "variance": [..]}]}.
        """;

    /// <returns>Null if the model is not one of readings.</returns>
    public static Model? Read(HmmDocument json)
    {
        if (!json.Parts.TryGetValue("observe", out var observe))
        {
            return null;
        }

        string[] columns = Columns(observe);
        Require(!json.Chain.Stops, "an HMM over readings has no \"stop\". Leave it out.");
        var states = json.States.Names.Select(state => Mixture(json, state, columns.Length)).ToList();
        var kinds = states.SelectMany(mixture => mixture).Select(part => part.Density.Kind).ToHashSet();
        bool counts = kinds.Contains(DensityKind.Poisson);
        Require(!counts || kinds.Count == 1, "some states have rates and others means. Give all the same kind.");

        // Every state gets as many components as the largest mixture, and a full covariance if any has one.
        int size = states.Max(mixture => mixture.Length);
        Component[] Levelled(Component[] mixture) =>
            [
                .. mixture
                    .Concat(Enumerable.Repeat(mixture[0] with { Weight = 0 }, size - mixture.Length))
                    .Select(part => kinds.Count > 1 ? part with { Density = AsFull(part.Density) } : part),
            ];

        var schema = json.Schema with { Readings = new ReadingSchema(columns) { AreCounts = counts } };
        var tags = TagsOf(json);
        return new ReadingModel(tags, schema, json.Chain, new([.. states.Select(Levelled)]))
        {
            IsSupervised = tags != json.States,
        };
    }

    private static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new FormatException(fault);
        }
    }

    private static string[] Columns(JsonElement observe)
    {
        var items = observe.ValueKind == JsonValueKind.Array ? observe.EnumerateArray().ToList() : [];
        string[] names = [.. items.Select(item => item.ValueKind == JsonValueKind.String ? item.GetString()! : "")];
        Require(
            names.Length is > 0 and <= ReadingSchema.MaxColumns && names.Except([""]).Count() == names.Length,
            """its "observe" is no list of different names. Write it as ["a", "b"]."""
        );
        return names;
    }

    private static TagSet TagsOf(HmmDocument json)
    {
        if (!json.Parts.TryGetValue("statesPerTag", out var given) || given.GetRawText() == "1")
        {
            return json.States;
        }

        var names = json.States.Names;
        var tags = new TagSet(names.Select(state => state[..Math.Max(1, state.LastIndexOf('/'))]));
        int each = names.Count / tags.Count;
        Require(
            given.GetRawText() == $"{each}" && tags.WithStates(each).Names.SequenceEqual(names),
            "with \"statesPerTag\", the emissions list each tag's states in turn, as A/1, A/2, B/1, B/2."
        );
        return tags;
    }

    private static Component[] Mixture(HmmDocument json, string state, int columns)
    {
        string what = $"the emissions of {Quoting.Quote(state)}";
        Require(json.Emissions.TryGetValue(state, out var emission), $"{what} are not given. Add them.");
        if (HmmJson.Members(emission, what) is not [{ Key: "mixture", Value.ValueKind: JsonValueKind.Array } list])
        {
            return [Part(emission, what, columns, weighted: false)];
        }

        Component[] mixture = [.. list.Value.EnumerateArray().Select(part => Part(part, what, columns, true))];
        Require(
            mixture.Length <= ReadingEmissions.MaxMixtures && Math.Abs(mixture.Sum(part => part.Weight) - 1) < 1e-3,
            $"in {what}, the weights do not sum to 1, or are more than {ReadingEmissions.MaxMixtures}. Mend them."
        );
        return mixture;
    }

    private static Component Part(JsonElement element, string what, int columns, bool weighted)
    {
        var members = HmmJson.Members(element, what).ToDictionary(member => member.Key, m => Numbers(m.Value));
        double weight =
            !weighted ? 1
            : members.Remove("weight", out var given) && given is [var one] ? one
            : -1;
        var (kind, mean, spread) = members.Keys.Order(StringComparer.Ordinal).ToArray() switch
        {
            ["mean", "variance"] => (DensityKind.Diagonal, members["mean"], members["variance"]),
            ["covariance", "mean"] => (DensityKind.Full, members["mean"], members["covariance"]),
            ["rate"] => (DensityKind.Poisson, members["rate"], []),
            _ => throw new FormatException($"{what} have no known shape. {Shapes.ReplaceLineEndings(" ")}"),
        };
        Require(weight >= 0, $"in {what}, a component has no \"weight\". Give a number from 0 to 1.");
        Require(mean.Length == columns, $"{what} need {columns} numbers in each list, one for each of \"observe\".");
        bool lopsided = kind == DensityKind.Full && !IsSymmetric(spread, columns);
        var density = lopsided ? null : Density.Create(kind, mean, spread);
        return new Component(
            weight,
            density
                ?? throw new FormatException(
                    $"{what} are no distribution. Give each column a variance above 0 or a rate of 0 or more, "
                        + "or give a covariance that is symmetric and positive definite."
                )
        );
    }

    private static double[] Numbers(JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.Array => [.. element.EnumerateArray().SelectMany(Numbers)],
            JsonValueKind.Number when element.TryGetDouble(out double value) => [value],
            _ => [double.NaN],
        };

    private static bool IsSymmetric(double[] matrix, int n) =>
        matrix.Length == n * n
        && Enumerable
            .Range(0, n * n)
            .Select(cell => Math.DivRem(cell, n))
            .All(at =>
                Math.Abs(matrix[(at.Quotient * n) + at.Remainder] - matrix[(at.Remainder * n) + at.Quotient])
                <= 1e-6 * Math.Sqrt(matrix[at.Quotient * (n + 1)] * matrix[at.Remainder * (n + 1)])
            );

    private static Density AsFull(Density density) =>
        density is FullGaussian ? density : Density.Independent(DensityKind.Full, density.Mean, density.Spread);
}
