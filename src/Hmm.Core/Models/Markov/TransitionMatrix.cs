using System.Numerics.Tensors;

namespace Hmm.Models.Markov;

/// <summary>A first-order chain as a full table.</summary>
/// <param name="Probabilities">[from, to], with the start as the last row and the stop as the last column.</param>
/// <param name="Stops">Whether the last column is used.</param>
internal sealed record TransitionMatrix(Matrix Probabilities, bool Stops) : MarkovChain
{
    public override bool HasStop => Stops;

    /// <summary>[from, to]: how often Baum-Welch expected each transition, if it made the table.</summary>
    public Matrix? Counts { get; init; }

    public override double[] After(int previous) => [.. Probabilities[previous]];

    /// <summary>Each state's share of the tokens that were counted; with no counts, of a long walk.</summary>
    public double[] Shares()
    {
        const int Steps = 1000;
        int states = Probabilities.Rows - 1;
        double[] shares = new double[states];
        double[] now = After(states)[..states];
        for (int step = 0; step < (Counts is null ? Steps : 1); step++)
        {
            double[] next = new double[states];
            for (int state = 0; state < states; state++)
            {
                shares[state] += Counts is null ? now[state] : Distribution.Sum(Counts[state]);
                TensorPrimitives.MultiplyAdd<double>(Probabilities[state][..states], now[state], next, next);
            }

            now = next;
        }

        Distribution.Normalise(shares);
        return shares;
    }

    /// <summary>How many tokens a state is expected to last once it is entered; null if it is never left.</summary>
    public double? Stay(int state) =>
        1 / (1 - Probabilities[state, state]) is > 0 and < 1e15 and var stay ? stay : null;

    public override Transitions ToScores() =>
        new(
            Probabilities.Rows - 1,
            previous => Distribution.ToLogs([.. After(previous)[..^1], Stops ? After(previous)[^1] : 1])
        );

    public override IEnumerable<TransitionRow> Rows(TagSet tags) =>
        from cell in Probabilities.Cells()
        let count = Counts?[cell.Row, cell.Column]
        let previous = tags.NameOrBoundary(cell.Row)
        select new TransitionRow(1, null, previous, tags.NameOrBoundary(cell.Column), count, cell.Value);
}
