namespace Hmm.Models.Counted;

/// <summary>A tag and the one before it. Each is 0 for the boundary, or else its number plus 1.</summary>
internal readonly record struct TagPair(ushort Previous, ushort Tag);

/// <summary>How often each pair of tags came with a word, or after a third tag: a row for each of those.</summary>
/// <remarks>
/// Counting row by row stays in the cache, as a hash table of all three numbers does not. A sum has each row's pairs
/// once and in order, so its bytes do not depend on how the corpus was cut.
/// </remarks>
/// <param name="starts">The cell at which each row starts, then the number of cells.</param>
/// <param name="pairs">Each cell's pair.</param>
/// <param name="counts">Each cell's count; null if all are 1.</param>
internal sealed class PairTable(int[] starts, TagPair[] pairs, long[]? counts)
{
    /// <summary>How many rows a thread adds at a time.</summary>
    private const int RowsAtOnce = 2048;

    public int Rows => starts.Length - 1;

    public int Cells => starts[^1];

    /// <summary>Adds tables up. A pair that comes to 0 is dropped.</summary>
    /// <param name="rows">How many rows the sum has.</param>
    /// <param name="tags">How many tags it has.</param>
    /// <param name="combine">What to make of the count so far and a later part's, if not their sum.</param>
    public static PairTable Sum(Part[] parts, int rows, int tags, Func<long, long, long>? combine, int threads)
    {
        var accumulators = new Pool<Accumulator>(() => new Accumulator(tags + 1));
        int[][] sources = Array.ConvertAll(parts, part => part.Sources(rows));
        return Stack([.. InOrder.Map(Enumerable.Range(0, rows).Chunk(RowsAtOnce), threads, SumRun)]);

        PairTable SumRun(int[] run)
        {
            using var loan = accumulators.Borrow();
            foreach (int row in run)
            {
                for (int i = 0; i < parts.Length; i++)
                {
                    if (sources[i][row] is >= 0 and int source)
                    {
                        parts[i].Table.AddRow(source, parts[i].Tags, loan.Item, i > 0 ? combine : null);
                    }
                }

                loan.Item.EndRow();
            }

            return loan.Item.Drain();
        }
    }

    /// <summary>Reads cells that may come in any order.</summary>
    /// <param name="firstRow">The number under which row 0 was written.</param>
    /// <param name="stops">Whether a pair may end in the boundary.</param>
    public static PairTable Unpack(Unpacker unpacker, int firstRow, int rows, int tags, bool stops)
    {
        int[] row = unpacker.Numbers();
        var (previous, tag) = (unpacker.Numbers(row.Length), unpacker.Numbers(row.Length));
        var (high, low) = (unpacker.Numbers(row.Length), unpacker.Numbers(row.Length));
        int[] next = new int[rows + 2];
        for (int i = 0; i < row.Length; i++)
        {
            bool known = (uint)(row[i] -= firstRow) < rows && previous[i] <= tags && tag[i] <= tags;
            Unpacker.Require(known && (stops || tag[i] > 0) && (high[i] | low[i]) > 0, "counts");
            next[row[i] + 2]++;
        }

        Cumulate(next);
        var (pairs, counts) = (HugePages.Uncleared<TagPair>(row.Length), HugePages.Uncleared<long>(row.Length));
        for (int i = 0; i < row.Length; i++)
        {
            int cell = next[row[i] + 1]++;
            pairs[cell] = new TagPair((ushort)previous[i], (ushort)tag[i]);
            counts[cell] = ((long)high[i] << 16) + low[i];
        }

        return new PairTable(next[..^1], pairs, counts);
    }

    /// <summary>Writes the cells column by column, so that each is only as wide as it needs to be.</summary>
    /// <param name="firstRow">The number under which to write row 0.</param>
    public void Pack(Packer packer, int firstRow)
    {
        packer.Reserve(10L * Cells);
        int[] column = HugePages.Uncleared<int>(Cells);
        for (int row = 0; row < Rows; row++)
        {
            column.AsSpan(starts[row]..starts[row + 1]).Fill(firstRow + row);
        }

        packer.Numbers(column);
        Write(cell => pairs[cell].Previous);
        Write(cell => pairs[cell].Tag);
        Write(cell => (int)(Count(cell) >> 16));
        Write(cell => (ushort)Count(cell));

        void Write(Func<int, int> number)
        {
            for (int cell = 0; cell < column.Length; cell++)
            {
                column[cell] = number(cell);
            }

            packer.Numbers(column);
        }
    }

    /// <param name="with">What each row stands for.</param>
    /// <param name="tags">The number to give the boundary, and then each tag.</param>
    public Event[] ToEvents(Func<int, int> with, int[] tags)
    {
        var events = HugePages.Uncleared<Event>(Cells);
        for (int row = 0; row < Rows; row++)
        {
            for (int cell = starts[row], named = with(row); cell < starts[row + 1]; cell++)
            {
                events[cell] = new Event(named, tags[pairs[cell].Previous], tags[pairs[cell].Tag], Count(cell));
            }
        }

        return events;
    }

    /// <summary>The sum of all the counts.</summary>
    public long Total()
    {
        long total = 0;
        for (int cell = 0; cell < Cells; cell++)
        {
            total += Count(cell);
        }

        return total;
    }

    private static void Cumulate(int[] sizes)
    {
        for (int i = 1; i < sizes.Length; i++)
        {
            sizes[i] += sizes[i - 1];
        }
    }

    private static PairTable Stack(PairTable[] tables)
    {
        int cells = tables.Sum(table => table.Cells);
        var (pairs, counts) = (HugePages.Uncleared<TagPair>(cells), HugePages.Uncleared<long>(cells));
        List<int> starts = [0];
        Array.ForEach(tables, table => table.AppendTo(starts, pairs, counts));
        return new PairTable([.. starts], pairs, counts);
    }

    private void AppendTo(List<int> allStarts, TagPair[] allPairs, long[] allCounts)
    {
        int first = allStarts[^1];
        pairs.CopyTo(allPairs, first);
        counts!.CopyTo(allCounts, first);
        foreach (int end in starts.AsSpan(1))
        {
            allStarts.Add(first + end);
        }
    }

    private long Count(int cell) => counts is null ? 1 : counts[cell];

    private void AddRow(int row, int[] tags, Accumulator sum, Func<long, long, long>? combine)
    {
        for (int cell = starts[row], end = starts[row + 1]; cell < end; cell++)
        {
            ref long count = ref sum[tags[pairs[cell].Previous], tags[pairs[cell].Tag]];
            count = combine is null ? count + Count(cell) : combine(count, Count(cell));
        }
    }

    /// <summary>A table that is to be added to others.</summary>
    /// <param name="Rows">The sum's row for each of its rows; null if they are the same.</param>
    /// <param name="Tags">The sum's number for each number in its pairs.</param>
    internal sealed record Part(PairTable Table, int[]? Rows, int[] Tags)
    {
        /// <summary>The table's row, or -1, for each of the sum's.</summary>
        public int[] Sources(int rows)
        {
            int[] sources = new int[rows];
            Array.Fill(sources, -1);
            for (int row = 0; row < Table.Rows; row++)
            {
                sources[Rows?[row] ?? row] = row;
            }

            return sources;
        }
    }

    /// <summary>Sorts pairs by row as they come, given each row's size beforehand.</summary>
    internal readonly struct Sorter
    {
        private readonly int[] next; // [row + 1]: the row's next free cell, and so in the end where the next starts
        private readonly TagPair[] pairs;

        public Sorter(int[] sizes)
        {
            next = [0, 0, .. sizes];
            Cumulate(next);
            pairs = HugePages.Uncleared<TagPair>(next[^1]);
        }

        public void Add(int row, TagPair pair) => pairs[next[row + 1]++] = pair;

        public PairTable Build() => new(next[..^1], pairs, null);
    }

    /// <summary>Makes tables row by row.</summary>
    /// <param name="width">How many tags there are, with the boundary.</param>
    private sealed class Accumulator(int width)
    {
        private readonly int[] places = new int[width * width]; // [previous, tag]: its place in the row, from 1
        private readonly List<int> starts = [0];
        private int[] met = []; // the row's pairs, as indices into places
        private long[] sums = []; // [place]
        private int found;
        private TagPair[] pairs = [];
        private long[] counts = [];

        public ref long this[int previous, int tag]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get
            {
                ref int place = ref places[(previous * width) + tag];
                if (place == 0)
                {
                    Buffers.Grow(ref met, found + 1);
                    Buffers.Grow(ref sums, found + 2);
                    met[found] = (previous * width) + tag;
                    sums[place = ++found] = 0;
                }

                return ref sums[place];
            }
        }

        public void EndRow()
        {
            int cell = starts[^1];
            Buffers.Grow(ref pairs, cell + found);
            Buffers.Grow(ref counts, cell + found);
            met.AsSpan(0, found).Sort();
            foreach (int pair in met.AsSpan(0, found))
            {
                var (previous, tag) = Math.DivRem(pair, width);
                (pairs[cell], counts[cell]) = (new TagPair((ushort)previous, (ushort)tag), sums[places[pair]]);
                cell += counts[cell] != 0 ? 1 : 0;
                places[pair] = 0;
            }

            starts.Add(cell);
            found = 0;
        }

        /// <summary>Gives the rows so far, and forgets them.</summary>
        public PairTable Drain()
        {
            var table = new PairTable([.. starts], pairs[..starts[^1]], counts[..starts[^1]]);
            starts.RemoveRange(1, starts.Count - 1);
            return table;
        }
    }
}
