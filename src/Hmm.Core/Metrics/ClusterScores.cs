namespace Hmm.Metrics;

/// <summary>How well states that have no names match gold tags.</summary>
/// <param name="pairs">How often each gold tag came with each state.</param>
internal sealed class ClusterScores(IReadOnlyDictionary<(string Gold, string State), long> pairs)
{
    private readonly double tokens = pairs.Values.Sum();

    public double ManyToOne() =>
        pairs
            .Where(pair => pair.Key.State != Scoreboard.NoTag)
            .GroupBy(pair => pair.Key.State)
            .Sum(state => state.Max(pair => pair.Value)) / tokens;

    public double OneToOne()
    {
        string[] tags = [.. pairs.Keys.Select(pair => pair.Gold).Distinct()];
        string[] states = [.. pairs.Keys.Select(pair => pair.State).Except([Scoreboard.NoTag])];
        return Assignment.Largest(tags.Length, states.Length, (tag, state) =>
                pairs.GetValueOrDefault((tags[tag], states[state]))
            ) / tokens;
    }

    /// <summary>Rosenberg and Hirschberg's measure, which comes to 2 I(tags; states) / (H(tags) + H(states)).</summary>
    public double VMeasure()
    {
        double apart = Entropy(pair => pair.Gold) + Entropy(pair => pair.State);
        return apart > 0 ? Math.Clamp(2 * (apart - Entropy(pair => pair)) / apart, 0, 1) : 1;
    }

    private double Entropy<T>(Func<(string Gold, string State), T> outcome) =>
        pairs
            .GroupBy(pair => outcome(pair.Key), (_, group) => group.Sum(pair => pair.Value) / tokens)
            .Sum(share => -share * Math.Log(share));
}
