namespace Hmm.Data;

/// <summary>Where a column's readings lie and how they spread, in measures that a few wild ones do not move.</summary>
/// <param name="Centre">The median.</param>
/// <param name="Spread">About the standard deviation. It is never 0.</param>
/// <param name="Resolution">A step from one row to the next that nearly all steps exceed, unless they are 0.</param>
internal readonly record struct ColumnScale(double Centre, double Spread, double Resolution)
{
    private const double Smallest = 1e-40;

    /// <summary>The scale of each column of a sample.</summary>
    public static ColumnScale[] Of(ReadingRows rows) =>
        [.. Enumerable.Range(0, rows.Width).Select(column => Of([.. Values(rows, column)]))];

    /// <summary>A reading in spreads from the centre, at most so many; 0 if it is missing.</summary>
    public double Standardise(double value, double most) =>
        double.IsNaN(value) ? 0 : Math.Clamp((value - Centre) / Spread, -most, most);

    private static IEnumerable<double> Values(ReadingRows rows, int column) =>
        Enumerable.Range(0, rows.Count).Select(row => rows[row][column]).Where(value => !double.IsNaN(value));

    private static ColumnScale Of(double[] values)
    {
        double centre = Quantile([.. values], 0.5);
        double[] distances = Array.ConvertAll(values, value => Math.Abs(value - centre));
        double[] steps = [.. values.Skip(1).Zip(values, (next, value) => Math.Abs(next - value)).Where(s => s > 0)];

        // The furthest hundredth count as if they were no further than the rest, unless they are all that varies.
        double reach = Quantile(distances, 0.99) is > 0 and var far ? far : double.MaxValue;
        double squares = distances.Sum(distance => Math.Pow(Math.Min(distance, reach), 2));
        double spread = squares > 0 ? Math.Max(Smallest, Math.Sqrt(squares / values.Length)) : 1;
        return new ColumnScale(centre, spread, steps.Length > 0 ? Math.Max(Smallest, Quantile(steps, 0.02)) : spread);
    }

    /// <summary>It sorts the values.</summary>
    private static double Quantile(double[] values, double share)
    {
        Array.Sort(values);
        return values.Length == 0 ? 0 : values[(int)(share * (values.Length - 1))];
    }
}
