namespace Hmm.Models.Readings;

/// <summary>Every component's θ, as the columns of one matrix. It never changes.</summary>
/// <remarks>The first components of all the states come first, then the second, each lot padded to vectors.</remarks>
internal sealed class CoefficientTable
{
    private readonly int lot;

    public CoefficientTable(ReadingEmissions emissions)
    {
        var (states, any) = (emissions.States, emissions.Any);
        (Any, IsMixture, lot) = (any, emissions.Mixtures > 1, Matrix.Pad(states.Length));
        var means = states.SelectMany(mixture => mixture).Select(component => component.Density.Mean).ToList();
        Origin = [.. any.Mean.Select((_, i) => means.Select(mean => mean[i]).Order().ElementAt((means.Count - 1) / 2))];
        Theta = new Matrix(any.Terms, Column(states.Length - 1, emissions.Mixtures - 1) + 1);
        All = [.. states.SelectMany((mixture, state) => mixture.Select((part, m) => Place(part, state, m)))];
        Far = Array.FindAll(All, entry => entry.IsFar);
    }

    public Density Any { get; }

    public bool IsMixture { get; }

    /// <summary>What φ is taken about: the median of the means, so that readings near 1e9 keep their digits.</summary>
    public double[] Origin { get; }

    /// <summary>[term, column].</summary>
    public Matrix Theta { get; }

    /// <summary>The components, state by state.</summary>
    public Entry[] All { get; }

    /// <summary>Those that are too far from the origin for the matrix, and are worked out one by one.</summary>
    public Entry[] Far { get; }

    public int Column(int state, int component) => (component * lot) + state;

    private Entry Place(Component component, int state, int number)
    {
        var (column, logWeight) = (Column(state, number), Math.Log(component.Weight));
        double[]? theta = component.Density.Coefficients(Origin);
        for (int term = 0; term < theta?.Length; term++)
        {
            Theta[term, column] = theta[term] + (term == theta.Length - 1 ? logWeight : 0);
        }

        double[] origin = theta is null ? component.Density.Mean : Origin;
        return new Entry(column, logWeight, component.Density, origin, IsFar: theta is null);
    }

    /// <param name="Origin">What its sums are taken about.</param>
    internal sealed record Entry(int Column, double LogWeight, Density Density, double[] Origin, bool IsFar);
}
