namespace Hmm.Models.Counted;

/// <summary>
/// Finds how far to trust one order against those below, by deleting each event from the counts in turn.
/// </summary>
/// <remarks>
/// The weights are those under which the deleted events are likeliest (Jelinek and Mercer). Contexts share a weight
/// when they have about as many events per distinct outcome (Chen), which tells a sharp context from a sparse one.
/// </remarks>
internal sealed class DeletedInterpolation
{
    private const int Buckets = 24;
    private const int Iterations = 25;

    private readonly SparseRows counts;
    private readonly Func<int, int, double> lower;
    private readonly double[] totals;
    private readonly double[] weights = [.. Enumerable.Repeat(0.5, Buckets)];

    /// <param name="counts">[context, tag].</param>
    /// <param name="lower">What the orders below give a context's tag once that event is deleted. Above 0.</param>
    public DeletedInterpolation(SparseRows counts, Func<int, int, double> lower)
    {
        this.counts = counts;
        this.lower = lower;
        totals = [.. Enumerable.Range(0, counts.Rows).Select(counts.Sum)];
        Deletion[] deletions = [.. counts.Cells().Where(cell => totals[cell.Row] > 1).Select(Delete)];
        for (int i = 0; i < Iterations; i++)
        {
            // Half an event on either side keeps every weight above 0 and below 1.
            double[] explained = [.. Enumerable.Repeat(0.5, Buckets)];
            double[] all = [.. Enumerable.Repeat(1.0, Buckets)];
            foreach (var deletion in deletions)
            {
                explained[deletion.Bucket] += deletion.Count * weights[deletion.Bucket] * deletion.Own / Mix(deletion);
                all[deletion.Bucket] += deletion.Count;
            }

            weights = [.. explained.Zip(all, (part, whole) => part / whole)];
        }
    }

    /// <summary>The weight of a context's own relative frequencies.</summary>
    public double Weight(int context) => weights[Bucket(totals[context], counts.Columns(context).Length)];

    /// <summary>The interpolated probability of an event, with that event deleted.</summary>
    public double HeldOut(int context, int tag) =>
        totals[context] > 1 ? Mix(Delete(new Cell(context, tag, counts[context, tag]))) : lower(context, tag);

    private static int Bucket(double total, int outcomes) =>
        Math.Clamp((int)Math.Ceiling(2 * Math.Log2(total / Math.Max(1, outcomes))), 0, Buckets - 1);

    private Deletion Delete(Cell cell)
    {
        double rest = totals[cell.Row] - 1;
        int outcomes = counts.Columns(cell.Row).Length - (cell.Value <= 1 ? 1 : 0);
        double own = Math.Max(0, cell.Value - 1) / rest;
        return new Deletion(Bucket(rest, outcomes), cell.Value, own, lower(cell.Row, cell.Column));
    }

    private double Mix(Deletion deletion) =>
        (weights[deletion.Bucket] * deletion.Own) + ((1 - weights[deletion.Bucket]) * deletion.Lower);

    private readonly record struct Deletion(int Bucket, double Count, double Own, double Lower);
}
