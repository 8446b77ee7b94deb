using System.Runtime.InteropServices;

namespace Hmm.Kernels;

/// <summary>Rows of floats, each aligned and padded with zeros to whole vectors.</summary>
internal sealed unsafe class FloatMatrix
{
    /// <summary>The floats in the widest vector, and in a cache line.</summary>
    public const int Block = 16;

    private readonly float[] values;
    private readonly int origin;

    /// <summary>Makes a matrix of zeros.</summary>
    public FloatMatrix(int rows, int columns)
    {
        // With an odd number of cache lines to a row, a column's cells fall into all the cache's sets.
        (Rows, Columns, Stride) = (rows, columns, Pad(columns) | (columns > 8 * Block ? Block : 0));
        long length = ((long)rows * Stride) + Block;
        double bytes = length > Array.MaxLength ? double.MaxValue : 4.0 * length;
        Buffers.Require(bytes, $"A table of {rows} by {columns} weights", "Use a smaller network, or fewer tags.");
        values = GC.AllocateArray<float>((int)length, pinned: true);
        origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(values, 0) & 63) / sizeof(float);
    }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    /// <summary>Every row, with the padding.</summary>
    public Span<float> All => values.AsSpan(origin, Rows * Stride);

    public FloatBlock Whole => this[new Slice(0, Rows)];

    public Span<float> this[int row] => values.AsSpan(origin + (row * Stride), Columns);

    public FloatBlock this[Slice rows] => this[rows, new Slice(0, Columns)];

    public FloatBlock this[Slice rows, Slice columns] =>
        rows.Start >= 0 && rows.End <= Rows && columns.Start >= 0 && columns.End <= Columns
            ? new FloatBlock(this, rows, columns)
            : throw new ArgumentOutOfRangeException(nameof(rows));

    public static int Pad(int length) => (length + Block - 1) / Block * Block;

    /// <summary>Replaces <paramref name="matrix"/>, and loses its content, unless it is large enough.</summary>
    public static FloatMatrix Reserve(ref FloatMatrix? matrix, int rows, int columns) =>
        matrix?.Rows >= rows && matrix.Columns == columns ? matrix : matrix = new(rows + (rows / 2), columns);

    /// <summary>The memory never moves, but lasts only as long as the matrix is reachable.</summary>
    public float* Address(int row, int column) =>
        (float*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(values))
        + (origin + ((nint)row * Stride) + column);

    public void Clear(int rows) => All[..(rows * Stride)].Clear();

    /// <summary>this[i, j] = source[j, i].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FloatMatrix Transpose(FloatBlock source)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((source.Columns.Length, source.Rows.Length), (Rows, Columns));
        nint stride = source.Matrix.Stride;
        for (int first = 0; first < Columns; first += Block)
        {
            int count = Math.Min(Block, Columns - first);
            for (int row = 0; row < Rows; row++)
            {
                float* from = source.Address + (first * stride) + row;
                for (float* to = Address(row, first), end = to + count; to < end; to++, from += stride)
                {
                    *to = *from;
                }
            }
        }

        GC.KeepAlive(source.Matrix);
        return this;
    }
}

/// <summary>A rectangle of a <see cref="FloatMatrix"/>.</summary>
internal readonly unsafe record struct FloatBlock(FloatMatrix Matrix, Slice Rows, Slice Columns)
{
    public float* Address => Matrix.Address(Rows.Start, Columns.Start);
}
