using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Hmm.Kernels;

/// <summary>Rows of doubles, each aligned and padded to whole vectors, so that kernels need no tail loop.</summary>
internal sealed unsafe class Matrix : IPackable
{
    /// <summary>The doubles in the widest vector, and in a cache line.</summary>
    public const int Block = 8;

    private static readonly IdleArrays<double> Idle = new();

    private readonly double[] values;
    private readonly int origin;

    /// <summary>Makes a matrix of zeros.</summary>
    public Matrix(int rows, int columns)
    {
        Rows = rows;
        Columns = columns;
        Width = Pad(columns);

        // Rows a multiple of 512 bytes apart would all fall into the same few cache sets.
        Stride = Width % 64 == 0 ? Width + Block : Width;
        long length = ((long)rows * Stride) + Block;
        Buffers.Require(
            length > Array.MaxLength ? double.MaxValue : 8.0 * length,
            $"A table of {rows} by {columns} numbers",
            "Use shorter sentences, fewer states or a smaller vocabulary."
        );
        values =
            Idle.Take((int)length, (int)Math.Min(int.MaxValue, 2 * length))
            ?? GC.AllocateArray<double>((int)length, pinned: true);
        origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(values, 0) & 63) / sizeof(double);
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The columns with their padding.</summary>
    public int Width { get; }

    public int Stride { get; }

    private bool IsNarrow { get; set; }

    /// <summary>Every row, with the padding.</summary>
    public Span<double> All => values.AsSpan(origin, Rows * Stride);

    public Span<double> this[int row] => values.AsSpan(origin + (row * Stride), Columns);

    public ref double this[int row, int column] => ref values[origin + (row * Stride) + column];

    /// <summary>A row with its padding, which spares a vector loop its tail.</summary>
    public Span<double> Padded(int row) => values.AsSpan(origin + (row * Stride), Width);

    public static int Pad(int length) => (length + Block - 1) / Block * Block;

    /// <summary>Replaces <paramref name="matrix"/>, and loses its content, unless it is large enough.</summary>
    public static Matrix Reserve(ref Matrix? matrix, int rows, int columns) =>
        matrix is not null && matrix.Rows >= rows && matrix.Columns == columns
            ? matrix
            : matrix = new Matrix(rows < 4096 ? 2 * rows : rows, columns);

    public static Matrix Unpack(Unpacker unpacker)
    {
        int rows = unpacker.Value<int>();
        int columns = unpacker.Value<int>();
        bool narrow = unpacker.Flag();
        long size = narrow ? sizeof(float) : sizeof(double);
        Unpacker.Require(rows >= 0 && columns > 0 && size * rows * columns <= unpacker.Remaining, "table sizes");
        var matrix = new Matrix(rows, columns) { IsNarrow = narrow };
        float[] floats = new float[narrow && rows > 0 ? columns : 0];
        for (int row = 0; row < rows; row++)
        {
            unpacker.Fill(narrow ? MemoryMarshal.AsBytes(floats.AsSpan()) : MemoryMarshal.AsBytes(matrix[row]));
            TensorPrimitives.ConvertTruncating<float, double>(floats, matrix[row]);
        }

        return matrix;
    }

    /// <summary>Reads probabilities or counts, of a size that the reader knows.</summary>
    public static Matrix UnpackAmounts(Unpacker unpacker, int rows, int columns)
    {
        var matrix = Unpack(unpacker);
        Unpacker.Require(matrix.Rows == rows && matrix.Columns == columns, "table sizes");
        Unpacker.RequireAmounts(matrix.All);
        return matrix;
    }

    /// <summary>The cells that are not 0.</summary>
    public IEnumerable<Cell> Cells() =>
        from row in Enumerable.Range(0, Rows)
        from column in Enumerable.Range(0, Columns)
        where this[row, column] != 0
        select new Cell(row, column, this[row, column]);

    public void Pack(Packer packer)
    {
        packer.Value(Rows);
        packer.Value(Columns);
        packer.Flag(IsNarrow);
        packer.Reserve((IsNarrow ? 4L : 8L) * Rows * Columns);
        float[] floats = new float[Columns];
        for (int row = 0; row < Rows; row++)
        {
            TensorPrimitives.ConvertTruncating<double, float>(IsNarrow ? this[row] : default, floats);
            packer.Values(IsNarrow ? MemoryMarshal.AsBytes(floats.AsSpan()) : MemoryMarshal.AsBytes(this[row]));
        }
    }

    /// <summary>
    /// Rounds the values to floats, so that they pack into half the bytes and still come back unchanged.
    /// </summary>
    /// <remarks>The matrix must not be changed afterwards.</remarks>
    public Matrix Narrow()
    {
        float[] floats = new float[Width];
        for (int row = 0; row < Rows; row++)
        {
            TensorPrimitives.ConvertTruncating<double, float>(Padded(row), floats);
            TensorPrimitives.ConvertTruncating<float, double>(floats, Padded(row));
        }

        IsNarrow = true;
        return this;
    }

    /// <summary>
    /// Where a row starts. The memory never moves, but lasts only as long as the matrix is reachable.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Address(int row) =>
        (double*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(values)) + origin + ((nint)row * Stride);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowBlock From(int row) => new(Address(row), Stride, Width);

    /// <summary>Gives the memory to the next matrix. Nothing may use this one afterwards.</summary>
    public void Recycle() => Idle.Return(values);

    public Matrix Clone()
    {
        var clone = new Matrix(Rows, Columns);
        All.CopyTo(clone.All);
        return clone;
    }
}
