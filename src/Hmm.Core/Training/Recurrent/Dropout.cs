using System.Numerics.Tensors;

namespace Hmm.Training.Recurrent;

/// <summary>Sets a share of a matrix's cells to 0, and raises the rest so that their mean stays.</summary>
/// <remarks>A row's mask is a random stretch of one long mask, which takes one draw for the row.</remarks>
internal sealed class Dropout
{
    private const int Stretches = 8192;

    private readonly Random random;
    private readonly float[] mask;
    private int[] starts = [];

    public Dropout(float share, int columns, Random random)
    {
        (this.random, mask) = (random, new float[Stretches + columns]);
        mask.AsSpan((int)(share * mask.Length)).Fill(1 / (1 - share));
        random.Shuffle(mask);
    }

    /// <summary>Draws new masks for so many rows, and applies them.</summary>
    public void Draw(FloatMatrix matrix, int rows)
    {
        Buffers.Grow(ref starts, rows);
        for (int row = 0; row < rows; row++)
        {
            starts[row] = random.Next(Stretches);
        }

        Repeat(matrix, rows);
    }

    /// <summary>Applies the same masks to the gradient, which may have only the first of the columns.</summary>
    public void Repeat(FloatMatrix matrix, int rows)
    {
        for (int row = 0; row < rows; row++)
        {
            TensorPrimitives.Multiply(matrix[row], mask.AsSpan(starts[row], matrix.Columns), matrix[row]);
        }
    }
}
