using System.Text.Json;

namespace Hmm.Core.Tests;

/// <summary>A small HMM as plain tables, whose every question is answered by listing all paths.</summary>
/// <param name="Steps">[from][to], with the start as the last row and the stop as the last column.</param>
/// <param name="Emissions">[state][symbol].</param>
/// <param name="HasStop">Whether the last column is used.</param>
internal sealed record RandomHmm(double[][] Steps, double[][] Emissions, bool HasStop)
{
    public int States => Emissions.Length;

    public static RandomHmm Draw(Random random, int states, int symbols = 3)
    {
        bool stop = random.Next(2) == 0;
        double[][] steps =
        [
            .. Enumerable
                .Range(0, states + 1)
                .Select(from => stop && from < states ? Row(states + 1) : [.. Row(states), 0]),
        ];
        return new RandomHmm(steps, [.. Enumerable.Range(0, states).Select(_ => Row(symbols))], stop);

        double[] Row(int length)
        {
            double[] row = [.. Enumerable.Range(0, length).Select(_ => Math.Pow(0.05 + random.NextDouble(), 3))];
            return [.. row.Select(value => value / row.Sum())];
        }
    }

    public static Sentence Spell(int[] symbols) => new([.. symbols.Select(symbol => $"w{symbol}")]);

    public Tagger ToTagger()
    {
        Dictionary<string, object> json = new()
        {
            ["start"] = Named("s", Steps[States][..States]),
            ["transitions"] = Named("s", Steps[..States].Select(row => Named("s", row[..States]))),
            ["emissions"] = Named("s", Emissions.Select(row => Named("w", row))),
        };
        if (HasStop)
        {
            json["stop"] = Named("s", Steps[..States].Select(row => row[States]));
        }

        return Fixtures.FromJson(JsonSerializer.Serialize(json));

        static Dictionary<string, T> Named<T>(string prefix, IEnumerable<T> items) =>
            items.Index().ToDictionary(i => $"{prefix}{i.Index}", i => i.Item);
    }

    /// <summary>Every path with its joint probability, the likeliest first.</summary>
    public List<(int[] Path, double Probability)> Paths(int[] symbols) =>
        [
            .. from path in Fixtures.Sequences([.. Enumerable.Range(0, States)], symbols.Length)
            let joint = path.Select(
                    (state, i) => Steps[i == 0 ? States : path[i - 1]][state] * Emissions[state][symbols[i]]
                )
                .Aggregate(HasStop ? Steps[path[^1]][States] : 1, (product, factor) => product * factor)
            orderby joint descending
            select (path, joint),
        ];
}
