namespace Hmm.Training.Vectors;

/// <summary>The matrix that is factorised: words by neighbours, scaled as in canonical correlation analysis.</summary>
/// <remarks>
/// A cell is √count / √(its row's sum · its column's sum), after Stratos, Collins and Hsu. The root evens out the
/// counts' variances, and the sums are of those roots.
/// </remarks>
internal sealed class Correlations
{
    /// <summary>How much a token's own spelling counts, and the words two away, beside those next to it.</summary>
    private const double OwnWeight = 0.5;
    private const double FarWeight = 0.7;

    /// <summary>What is added to each column's sum, as a share of their mean, so that rare ones weigh less.</summary>
    private const double ColumnPrior = 0.1;

    private readonly NeighbourCounts.Entry[][] rows;
    private readonly float[] rowScales;
    private readonly float[] columnScales;
    private readonly float[] roots = [.. Enumerable.Range(0, ushort.MaxValue + 1).Select(count => MathF.Sqrt(count))];

    public Correlations(NeighbourCounts counts, NeighbourRound round)
    {
        (rows, rowScales) = (counts.Rows, new float[counts.Rows.Length]);
        double[] columnSums = new double[round.Columns];
        for (int row = 0; row < rows.Length; row++)
        {
            double sum = 0;
            foreach (var (column, count) in rows[row])
            {
                sum += roots[count];
                columnSums[column] += roots[count];
            }

            rowScales[row] = (float)(1 / Math.Sqrt(Math.Max(1, sum)));
        }

        double prior = ColumnPrior * Math.Max(1e-9, columnSums.Average());
        double[] weights = [OwnWeight, 1, FarWeight];
        columnScales =
        [
            .. columnSums.Select((sum, column) => (float)(weights[round.Distance(column)] / Math.Sqrt(sum + prior))),
        ];
    }

    /// <inheritdoc cref="RowReader"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Read(int row, Span<int> columns, Span<float> values)
    {
        var (cells, scale, byColumn, byCount) = (rows[row], rowScales[row], columnScales, roots);
        for (int i = 0; i < cells.Length; i++)
        {
            columns[i] = cells[i].Column;
            values[i] = byCount[cells[i].Count] * byColumn[cells[i].Column] * scale;
        }

        return cells.Length;
    }
}
