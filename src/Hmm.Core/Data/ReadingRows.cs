namespace Hmm.Data;

/// <summary>The readings of some tokens, a row for each. NaN is a missing value.</summary>
internal sealed class ReadingRows
{
    public const string Ragged = "`observe` gives the files different numbers of columns. Name each column.";

    private double[] values = [];

    /// <summary>The numbers in a row; 0 if there are no readings.</summary>
    public int Width { get; private set; }

    public int Count { get; private set; }

    public long Bytes => 8L * values.Length;

    public ReadOnlySpan<double> All => values.AsSpan(0, Count * Width);

    public ReadOnlySpan<double> this[int row] => values.AsSpan(row * Width, Width);

    public ReadOnlySpan<double> this[Slice rows] => values.AsSpan(rows.Start * Width, rows.Length * Width);

    public static ReadingRows Unpack(Unpacker unpacker)
    {
        var rows = new ReadingRows { Width = unpacker.Value<int>(), values = unpacker.Array<double>() };
        rows.Count = rows.values.Length / Math.Max(1, rows.Width);
        return rows;
    }

    public void Pack(Packer packer)
    {
        packer.Value(Width);
        packer.Array(All);
    }

    public void Reset(int width) => (Width, Count) = (width, 0);

    /// <returns>Room for one more row.</returns>
    public Span<double> Add() => Extend(1);

    /// <summary>Adds some rows of another table, which sets the width if this one is empty.</summary>
    public void Add(ReadingRows other, Slice rows)
    {
        if (other.Width == 0 || rows.Length == 0)
        {
            return;
        }

        Width = Count == 0 || Width == other.Width
            ? other.Width
            : throw new HmmException(Ragged);
        other[rows].CopyTo(Extend(rows.Length));
    }

    private Span<double> Extend(int rows)
    {
        Buffers.Grow(ref values, ((long)Count + rows) * Width);
        Count += rows;
        return values.AsSpan((Count - rows) * Width, rows * Width);
    }
}
