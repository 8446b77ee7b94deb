using System.Runtime.InteropServices;

namespace Hmm.Training.Vectors;

/// <summary>How often each word has each neighbour: a sparse table, in four bytes a cell.</summary>
/// <param name="rows">Each word's cells, in the order they first came.</param>
internal sealed class NeighbourCounts(NeighbourCounts.Entry[][] rows) : Statistics
{
    public const int MaxColumns = ushort.MaxValue + 1;

    public Entry[][] Rows => rows;

    /// <summary>Counts the columns that each row lists.</summary>
    /// <param name="starts">Where each row's columns start, then the number of them all.</param>
    public static NeighbourCounts Of(int[] starts, ushort[] columns)
    {
        var (rows, sum) = (new Entry[starts.Length - 1][], new RowSum());
        for (int row = 0; row < rows.Length; row++)
        {
            foreach (ushort column in columns.AsSpan(starts[row]..starts[row + 1]))
            {
                sum.Add(new Entry(column, 1));
            }

            rows[row] = sum.Drain();
        }

        return new NeighbourCounts(rows);
    }

    public static NeighbourCounts Unpack(Unpacker unpacker) =>
        new(
            Array.ConvertAll(unpacker.Numbers(), length =>
            {
                var row = length == 0 ? [] : new Entry[length];
                unpacker.Fill<Entry>(row);
                return row;
            })
        );

    public override void Pack(Packer packer)
    {
        packer.Numbers(Array.ConvertAll(rows, row => row.Length));
        packer.Reserve(rows.Sum(row => 4L * row.Length));
        Array.ForEach(rows, row => packer.Values<Entry>(row));
    }

    public override void Add(Statistics later)
    {
        var (others, sum) = (((NeighbourCounts)later).Rows, new RowSum());
        for (int row = 0; row < rows.Length; row++)
        {
            if (others[row].Length > 0)
            {
                sum.Add(rows[row]);
                sum.Add(others[row]);
                (rows[row], others[row]) = (sum.Drain(), []);
            }
        }
    }

    /// <summary>One cell. Words are sampled, so a count fits; one that would not stays at the most.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal readonly record struct Entry(ushort Column, ushort Count);

    /// <summary>Adds up one row at a time.</summary>
    private sealed class RowSum
    {
        private readonly int[] counts = new int[MaxColumns];
        private readonly ushort[] met = new ushort[MaxColumns + 1];
        private int found;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Entry entry)
        {
            met[found] = entry.Column;
            found += Branchless.Bit(counts[entry.Column] == 0);
            counts[entry.Column] += entry.Count;
        }

        public void Add(Entry[] entries)
        {
            foreach (var entry in entries)
            {
                Add(entry);
            }
        }

        public Entry[] Drain()
        {
            var row = found == 0 ? [] : new Entry[found];
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = new Entry(met[i], (ushort)Math.Min(ushort.MaxValue, counts[met[i]]));
                counts[met[i]] = 0;
            }

            found = 0;
            return row;
        }
    }
}
