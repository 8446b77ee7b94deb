namespace Hmm.Inference;

/// <summary>
/// First-order transitions laid out for the vector kernels. Row and column Tags are the start and the stop.
/// </summary>
internal sealed class DenseTransitions
{
    private readonly double[]?[] advantages;

    public DenseTransitions(Transitions scores)
    {
        int tags = Tags = scores.Tags;
        Logs = new Matrix(tags + 1, tags);
        LogsInto = new Matrix(tags + 1, tags);
        Weights = new Matrix(tags + 1, tags);
        WeightsInto = new Matrix(tags + 1, tags);
        advantages = new double[tags][];
        Shift = Math.Max(0, Enumerable.Range(0, tags + 1).Max(previous => scores.Row(previous).Max()));
        for (int from = 0; from <= tags; from++)
        {
            for (int to = 0; to < tags; to++)
            {
                Logs[from, to] = scores.Row(from)[to];
                LogsInto[from, to] = scores.Row(to)[from];
                Weights[from, to] = Math.Exp(Logs[from, to] - Shift);
                WeightsInto[from, to] = Math.Exp(LogsInto[from, to] - Shift);
            }
        }
    }

    private DenseTransitions(DenseTransitions forward)
    {
        (Tags, Shift, advantages) = (forward.Tags, forward.Shift, new double[forward.Tags][]);
        (Logs, LogsInto, Weights, WeightsInto) = (forward.LogsInto, forward.Logs, forward.WeightsInto, forward.Weights);
    }

    public int Tags { get; }

    /// <summary>The same steps taken from right to left, so that the start and the stop change places.</summary>
    public DenseTransitions Reversed => field ??= new DenseTransitions(this);

    /// <summary>[from, to]. The last row is the start.</summary>
    public Matrix Logs { get; }

    /// <summary>[to, from]. The last row is the stop.</summary>
    public Matrix LogsInto { get; }

    /// <summary>exp(<see cref="Logs"/> - <see cref="Shift"/>).</summary>
    public Matrix Weights { get; }

    /// <summary>exp(<see cref="LogsInto"/> - <see cref="Shift"/>).</summary>
    public Matrix WeightsInto { get; }

    /// <summary>What is taken off every score so that no weight is above 1. For probabilities it is 0.</summary>
    public double Shift { get; }

    /// <summary>
    /// For each tag, the most by which a step from it can beat the same step from <paramref name="leader"/>.
    /// </summary>
    public double[] AdvantageOver(int leader) => advantages[leader] ??= MakeAdvantages(leader);

    private double[] MakeAdvantages(int leader)
    {
        double[] most = new double[Tags];
        Array.Fill(most, double.NegativeInfinity);
        for (int from = 0; from < Tags; from++)
        {
            for (int to = 0; to < Tags; to++)
            {
                // Where both steps are impossible the difference is NaN, which MaxNumber passes over.
                most[from] = double.MaxNumber(most[from], Logs[from, to] - Logs[leader, to]);
            }
        }

        return most;
    }
}
