using Hmm.Models.Recurrent;

namespace Hmm.Training.Recurrent;

/// <summary>One direction of the LSTM, forward and then back through time.</summary>
internal sealed class RecurrentLayer(LstmDesign design, TimeSteps steps, int direction)
{
    private readonly Slice gateColumns = design.GatesOf(direction);
    private readonly Slice cellColumns = design.CellsOf(direction);
    private readonly FloatMatrix transposed = new(design.GatesOf(0).Length, design.Hidden);
    private readonly float[] zeros = new float[design.Hidden];
    private FloatMatrix? cells; // [row]
    private FloatMatrix? previous; // [row]: the outputs of the step before
    private FloatMatrix? carried; // [sentence]

    /// <param name="gates">[row, gate]: the inputs' products, which become the squashed gates.</param>
    /// <param name="outputs">[row, cell], to fill.</param>
    public void Forward(FloatMatrix recurrent, FloatMatrix gates, FloatMatrix outputs)
    {
        FloatMatrix.Reserve(ref cells, steps.Rows.Length, design.Hidden);
        FloatMatrix.Reserve(ref previous, steps.Rows.Length, design.Hidden).Clear(steps.Rows.Length);
        for (int step = 0; step < steps.Count; step++)
        {
            var (rows, linked, earlier) = Link(step);
            for (int i = 0; i < linked.Length; i++)
            {
                Part(outputs[earlier.Start + i], cellColumns).CopyTo(previous![rows.Start + i]);
            }

            FloatProduct.Add(gates[linked, gateColumns], previous![linked], recurrent[design.CellsOf(0), gateColumns]);
            for (int i = 0, row = rows.Start; i < rows.Length; i++, row++)
            {
                var before = i < earlier.Length ? cells![earlier.Start + i] : zeros;
                Gates.Forward(Part(gates[row], gateColumns), before, cells![row], Part(outputs[row], cellColumns));
            }
        }
    }

    /// <param name="gates">What <see cref="Forward"/> left, which becomes the gradient in the gates.</param>
    /// <param name="errors">[row, cell]: the gradient in the outputs, from the layer above.</param>
    /// <param name="gradient">Takes that in the recurrent weights.</param>
    public void Backward(FloatMatrix recurrent, FloatMatrix gates, FloatMatrix errors, FloatMatrix gradient)
    {
        int sentences = steps.At(0, direction: 0).Length;
        FloatMatrix.Reserve(ref carried, sentences, design.Hidden).Clear(sentences);
        transposed.Transpose(recurrent[design.CellsOf(0), gateColumns]);
        for (int step = steps.Count - 1; step >= 0; step--)
        {
            var (rows, linked, earlier) = Link(step);
            for (int i = 0, row = rows.Start; i < rows.Length; i++, row++)
            {
                var before = i < earlier.Length ? cells![earlier.Start + i] : zeros;
                var own = Part(gates[row], gateColumns);
                Gates.Backward(own, before, cells![row], Part(errors[row], cellColumns), carried![i]);
            }

            FloatProduct.Add(errors[earlier, cellColumns], gates[linked, gateColumns], transposed.Whole);
        }

        var slopes = gradient[design.CellsOf(0), gateColumns];
        FloatProduct.SetTransposed(slopes, previous![steps.Rows], gates[steps.Rows, gateColumns]);
    }

    private static Span<float> Part(Span<float> row, Slice columns) => row.Slice(columns.Start, columns.Length);

    /// <summary>A step's rows, those of them whose sentences have had a step before, and the rows of that.</summary>
    private (Slice Rows, Slice Linked, Slice Earlier) Link(int step)
    {
        var (rows, earlier) = (steps.At(step, direction), steps.At(step - 1, direction));
        int both = Math.Min(rows.Length, earlier.Length);
        return (rows, rows with { Length = both }, earlier with { Length = both });
    }
}
