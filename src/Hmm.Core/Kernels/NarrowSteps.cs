using System.Numerics;

namespace Hmm.Kernels;

/// <summary>The rows of a run of steps on eight tracks, a cell for each step and track.</summary>
/// <param name="Weights">The table that <paramref name="WeightRows"/> picks from.</param>
/// <param name="Scales">[cell]: what its row is multiplied by.</param>
internal readonly record struct StepTables(Matrix Transitions, Matrix Weights, int[] WeightRows, double[] Scales);

/// <summary>Many steps of a recurrence at once, for rows of one cache line on eight busy tracks.</summary>
/// <remarks>
/// With so few columns, a call for each step would cost more than its sums. These are the same operations as
/// <see cref="RowBlock"/>'s, in the same order.
/// </remarks>
internal static unsafe class NarrowSteps
{
    private const int Tracks = Matrix.Block;

    /// <summary>rows[c] = (rows[c - 8] · transitions) ∘ weights · scales[c], and scales[c + 8] = 1 / sums[c].</summary>
    public static void Forward(in StepTables tables, Matrix rows, Slice cells, double[] sums)
    {
        if (WideLanes.Supported)
        {
            Forward<WideLanes>(tables, rows, cells, sums);
            return;
        }

        Forward<NativeLanes>(tables, rows, cells, sums);
    }

    /// <summary>Backwards: β = messages[c + 8] · transitions, and messages[c] = β ∘ weights · scales[c].</summary>
    /// <param name="totals">Takes alphas[c] ∘ β, in the row that is picked for the cell.</param>
    public static void Backward(
        in StepTables tables,
        (Matrix Alphas, Matrix Messages, Matrix Betas) rows,
        Slice cells,
        (Matrix Table, int[] Picks) totals
    )
    {
        if (WideLanes.Supported)
        {
            Backward<WideLanes>(tables, rows, cells, totals);
            return;
        }

        Backward<NativeLanes>(tables, rows, cells, totals);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Forward<TLanes>(in StepTables tables, Matrix rows, Slice cells, double[] sums)
        where TLanes : struct, ILanes<TLanes>
    {
        double* weights = tables.Weights.Address(0);
        double* steps = tables.Transitions.Address(0);
        double* row = rows.Address(cells.Start);
        int depth = tables.Transitions.Columns;
        fixed (int* picks = tables.WeightRows)
        fixed (double* scales = tables.Scales, totals = sums)
        {
            for (int first = cells.Start; first < cells.End; first += Tracks, row += Tracks * Matrix.Block)
            {
                MatrixProduct<TLanes>.SetNarrow(row - (Tracks * Matrix.Block), steps, depth, row);
                Weigh<TLanes>(row, weights, picks + first, scales + first, totals + first);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Weigh<TLanes>(double* rows, double* weights, int* picks, double* scales, double* sums)
        where TLanes : struct, ILanes<TLanes>
    {
        for (nint track = 0; track < Tracks; track++, rows += Matrix.Block)
        {
            double* weight = weights + ((nint)picks[track] * Matrix.Block);
            var (scale, sum) = (TLanes.Broadcast(scales[track]), default(TLanes));
            for (int j = 0; j < Matrix.Block; j += TLanes.Count)
            {
                var value = TLanes.Load(rows + j) * TLanes.Load(weight + j) * scale;
                value.Store(rows + j);
                sum += value;
            }

            sums[track] = sum.Sum();
        }

        for (int track = 0; track < Tracks; track += Vector<double>.Count)
        {
            (Vector<double>.One / Vector.Load(sums + track)).Store(scales + Tracks + track);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Backward<TLanes>(
        in StepTables tables,
        (Matrix Alphas, Matrix Messages, Matrix Betas) rows,
        Slice cells,
        (Matrix Table, int[] Picks) totals
    )
        where TLanes : struct, ILanes<TLanes>
    {
        double* weights = tables.Weights.Address(0);
        double* table = totals.Table.Address(0);
        var (picks, scales, totalPicks) = (tables.WeightRows, tables.Scales, totals.Picks);
        for (int first = cells.End - Tracks; first >= cells.Start; first -= Tracks)
        {
            double* alpha = rows.Alphas.Address(first);
            double* message = rows.Messages.Address(first);
            double* beta = rows.Betas.Address(0);
            double* later = message + (Tracks * Matrix.Block);
            MatrixProduct<TLanes>.SetNarrow(later, tables.Transitions.Address(0), tables.Transitions.Columns, beta);
            for (int cell = first; cell < first + Tracks; cell++)
            {
                double* weight = weights + ((nint)picks[cell] * Matrix.Block);
                double* total = table + ((nint)totalPicks[cell] * Matrix.Block);
                var scale = TLanes.Broadcast(scales[cell]);
                for (int j = 0; j < Matrix.Block / TLanes.Count; j++)
                {
                    var (own, sum) = (TLanes.Load(beta + (j * TLanes.Count)), TLanes.Load(total + (j * TLanes.Count)));
                    sum.AddProduct(TLanes.Load(alpha + (j * TLanes.Count)), own);
                    sum.Store(total + (j * TLanes.Count));
                    (own * TLanes.Load(weight + (j * TLanes.Count)) * scale).Store(message + (j * TLanes.Count));
                }

                alpha += Matrix.Block;
                beta += Matrix.Block;
                message += Matrix.Block;
            }
        }
    }
}
