namespace Hmm.Primitives;

/// <summary>One cell of a <see cref="SparseRows"/>.</summary>
internal readonly record struct Cell(int Row, int Column, double Value);

/// <summary>An immutable table of amounts that are mostly 0, in compressed rows with ascending columns.</summary>
internal sealed class SparseRows(int[] starts, int[] columns, double[] values) : IPackable
{
    public int Rows => starts.Length - 1;

    /// <summary>The value of every cell, row after row.</summary>
    public ReadOnlySpan<double> AllValues => values;

    private ReadOnlySpan<int> AllColumns => columns;

    public double this[int row, int column] => Find(row, column) is >= 0 and int cell ? values[cell] : 0;

    /// <summary>Gathers cells that come in any order. Those in the same place are added in the order given.</summary>
    public static SparseRows From(int rows, IEnumerable<Cell> cells) => From(rows, cells.ToArray(), cell => cell);

    /// <summary>The same for a cell made from each item. It is made twice, and left out if its row is -1.</summary>
    public static SparseRows From<T>(int rows, T[] items, Func<T, Cell> place) =>
        Sorter.Gather(rows, sorter =>
        {
            foreach (var item in items)
            {
                sorter.Add(place(item));
            }
        });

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
    public SparseRows Rounded() => With(cell => (float)cell.Value);

    public SparseRows With(Func<Cell, double> value)
    {
        double[] others = HugePages.Uncleared<double>(values.Length);
        for (int row = 0; row < Rows; row++)
        {
            for (int i = starts[row]; i < starts[row + 1]; i++)
            {
                others[i] = value(new Cell(row, columns[i], values[i]));
            }
        }

        return With(others);
    }

    /// <summary>A table of these cells in other places, as <see cref="From{T}"/> gathers them.</summary>
    public SparseRows Moved(int rows, Func<Cell, Cell> place) =>
        Sorter.Gather(rows, sorter =>
        {
            for (int row = 0; row < Rows; row++)
            {
                for (int i = starts[row]; i < starts[row + 1]; i++)
                {
                    sorter.Add(place(new Cell(row, columns[i], values[i])));
                }
            }
        });

    /// <summary>The rows of several tables, one after another.</summary>
    public static SparseRows Stack(SparseRows[] tables)
    {
        int[] starts = new int[tables.Sum(table => table.Rows) + 1];
        int cells = tables.Sum(table => table.AllValues.Length);
        var (columns, values) = (HugePages.Uncleared<int>(cells), HugePages.Uncleared<double>(cells));
        int next = 0;
        foreach (var table in tables)
        {
            table.AllColumns.CopyTo(columns.AsSpan(starts[next]));
            table.AllValues.CopyTo(values.AsSpan(starts[next]));
            for (int row = 0; row < table.Rows; row++, next++)
            {
                starts[next + 1] = starts[next] + table.Columns(row).Length;
            }
        }

        return new SparseRows(starts, columns, values);
    }

    /// <summary>Makes a table row by row.</summary>
    internal sealed class Builder
    {
        private readonly List<int> starts = [0];
        private readonly List<int> columns = [];
        private readonly List<double> values = [];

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

        public SparseRows Build() => new([.. starts], [.. columns], [.. values]);

        private void EndRow() => starts.Add(columns.Count);
    }

    /// <summary>A counting sort by row, which is shown the cells twice: to count them, and to place them.</summary>
    private sealed class Sorter(int rows)
    {
        private readonly int[] next = new int[rows + 2]; // [row + 2]: its size; then [row + 1]: its next free cell
        private int[]? columns;
        private double[] values = [];
        private int width;

        public static SparseRows Gather(int rows, Action<Sorter> show)
        {
            var sorter = new Sorter(rows);
            show(sorter);
            sorter.MakeRoom();
            show(sorter);
            return sorter.Merge(sorter.next[..^1], sorter.columns!);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Cell cell)
        {
            if (cell.Row >= 0 && columns is null)
            {
                next[cell.Row + 2]++;
                width = Math.Max(width, cell.Column + 1);
            }
            else if (cell.Row >= 0)
            {
                int i = next[cell.Row + 1]++;
                (columns![i], values[i]) = (cell.Column, cell.Value);
            }
        }

        private void MakeRoom()
        {
            for (int i = 1; i < next.Length; i++)
            {
                next[i] += next[i - 1];
            }

            (columns, values) = (HugePages.Uncleared<int>(next[^1]), HugePages.Uncleared<double>(next[^1]));
        }

        /// <summary>Puts each row in order and adds up its repeated columns, in place.</summary>
        private SparseRows Merge(int[] starts, int[] columns)
        {
            double[] sums = new double[width];
            bool[] met = new bool[width];
            for (int row = 0, read = 0; row < rows; row++)
            {
                int end = starts[row];
                for (; read < starts[row + 1]; read++)
                {
                    int column = columns[end] = columns[read];
                    end += met[column] ? 0 : 1;
                    (sums[column], met[column]) = (sums[column] + values[read], true);
                }

                columns.AsSpan(starts[row]..end).Sort();
                for (int i = starts[row]; i < end; i++)
                {
                    (values[i], sums[columns[i]], met[columns[i]]) = (sums[columns[i]], 0, false);
                }

                starts[row + 1] = end;
            }

            return new SparseRows(starts, columns[..starts[^1]], values[..starts[^1]]);
        }
    }
}
