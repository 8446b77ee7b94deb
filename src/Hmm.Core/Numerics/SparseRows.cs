using Hmm.Storage;

namespace Hmm.Numerics;

/// <summary>One cell of a <see cref="SparseRows"/>.</summary>
internal readonly record struct Cell(int Row, int Column, double Value);

/// <summary>An immutable table of amounts that are mostly 0, in compressed rows with ascending columns.</summary>
internal sealed class SparseRows(int[] starts, int[] columns, double[] values) : IPackable
{
    public int Rows => starts.Length - 1;

    /// <summary>The value of every cell, row after row.</summary>
    public ReadOnlySpan<double> AllValues => values;

    public double this[int row, int column] => Find(row, column) is >= 0 and int cell ? values[cell] : 0;

    /// <summary>Gathers cells that come in any order. Those in the same place are added in the order given.</summary>
    public static SparseRows From(int rows, IEnumerable<Cell> cells)
    {
        // A counting sort by row; then each row is put in order by insertion, since rows are short.
        Cell[] all = [.. cells];
        int[] next = new int[rows + 1];
        foreach (var cell in all)
        {
            next[cell.Row + 1]++;
        }

        for (int row = 0; row < rows; row++)
        {
            next[row + 1] += next[row];
        }

        var sorted = new Cell[all.Length];
        foreach (var cell in all)
        {
            sorted[next[cell.Row]++] = cell;
        }

        var builder = new Builder();
        for (int row = 0, i = 0; row < rows; row++)
        {
            for (; i < next[row]; i++)
            {
                builder.Add(sorted[i].Column, sorted[i].Value);
            }

            builder.EndRow();
        }

        return builder.Build();
    }

    public static SparseRows Unpack(Unpacker unpacker, int width)
    {
        int[] starts = unpacker.Array<int>();
        int[] columns = unpacker.Numbers();
        Unpacker.Require(starts is [0, ..] && starts[^1] == columns.Length, "tables");
        for (int row = 0; row + 1 < starts.Length; row++)
        {
            Unpacker.Require(starts[row] <= starts[row + 1] && starts[row + 1] <= columns.Length, "tables");
            for (int i = starts[row], last = -1; i < starts[row + 1]; last = columns[i++])
            {
                Unpacker.Require(last < columns[i] && columns[i] < width, "tables");
            }
        }

        return new SparseRows(starts, columns, unpacker.Amounts(columns.Length));
    }

    public static SparseRows Unpack(Unpacker unpacker, int rows, int width)
    {
        var table = Unpack(unpacker, width);
        Unpacker.Require(table.Rows == rows, "table sizes");
        return table;
    }

    public void Pack(Packer packer)
    {
        packer.Array<int>(starts);
        packer.Numbers(columns);
        packer.Amounts(values);
    }

    /// <summary>The index in <see cref="AllValues"/> of a row's first cell.</summary>
    public int Start(int row) => starts[row];

    public ReadOnlySpan<int> Columns(int row) => columns.AsSpan(starts[row]..starts[row + 1]);

    public ReadOnlySpan<double> Values(int row) => values.AsSpan(starts[row]..starts[row + 1]);

    /// <returns>The cell's index in <see cref="AllValues"/>, or -1.</returns>
    public int Find(int row, int column) => Columns(row).BinarySearch(column) is >= 0 and int i ? starts[row] + i : -1;

    public double Sum(int row)
    {
        double sum = 0;
        foreach (double value in Values(row))
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>dense[column] += weight · this[row, column].</summary>
    public void AddTo(int row, double weight, Span<double> dense)
    {
        for (int i = starts[row]; i < starts[row + 1]; i++)
        {
            dense[columns[i]] += weight * values[i];
        }
    }

    public double[] ColumnSums(int width)
    {
        double[] sums = new double[width];
        for (int row = 0; row < Rows; row++)
        {
            AddTo(row, 1, sums);
        }

        return sums;
    }

    public IEnumerable<Cell> Cells()
    {
        for (int row = 0; row < Rows; row++)
        {
            for (int i = starts[row]; i < starts[row + 1]; i++)
            {
                yield return new Cell(row, columns[i], values[i]);
            }
        }
    }

    /// <summary>The same cells with other values.</summary>
    public SparseRows With(double[] others) => new(starts, columns, others);

    /// <summary>
    /// The values rounded to floats, which halves their room in a file. For estimates no finer than that.
    /// </summary>
    public SparseRows Rounded() => With(Array.ConvertAll(values, value => (double)(float)value));

    public SparseRows With(Func<Cell, double> value) => With([.. Cells().Select(value)]);

    /// <summary>Makes a table row by row.</summary>
    internal sealed class Builder
    {
        private readonly List<int> starts = [0];
        private readonly List<int> columns = [];
        private readonly List<double> values = [];

        public void Add(int column, double value)
        {
            int place = columns.Count;
            while (place > starts[^1] && columns[place - 1] >= column)
            {
                place--;
            }

            if (place < columns.Count && columns[place] == column)
            {
                values[place] += value;
                return;
            }

            columns.Insert(place, column);
            values.Insert(place, value);
        }

        /// <summary>
        /// Adds a whole row: the values of <paramref name="dense"/> that are above <paramref name="least"/>.
        /// </summary>
        public void AddRow(ReadOnlySpan<double> dense, double least = 0)
        {
            for (int column = 0; column < dense.Length; column++)
            {
                if (dense[column] > least)
                {
                    columns.Add(column);
                    values.Add(dense[column]);
                }
            }

            EndRow();
        }

        /// <summary>Adds a row of another table.</summary>
        public void AddRow(SparseRows source, int row)
        {
            columns.AddRange(source.Columns(row));
            values.AddRange(source.Values(row));
            EndRow();
        }

        public void EndRow() => starts.Add(columns.Count);

        public SparseRows Build() => new([.. starts], [.. columns], [.. values]);
    }
}
