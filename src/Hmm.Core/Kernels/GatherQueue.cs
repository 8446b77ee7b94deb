namespace Hmm.Kernels;

/// <summary>Looks up many rows of weights by their fingerprints, and adds them to rows of scores.</summary>
/// <remarks>
/// A row is several cache misses away. So the rows go through each stage together, and a stage asks for the memory that
/// the next will need.
/// </remarks>
internal sealed class GatherQueue(FingerprintTable table, SparseLayout layout, float[] weights)
{
    private ulong[] fingerprints = [];
    private Group[] groups = [];
    private int[] wholeRows = []; // where each starts
    private Slice[] partialRows = [];
    private int count;
    private int groupCount;

    /// <summary>Makes room for some rows that are to be added to the scores from some place on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Room Open(int rows, int scores)
    {
        Buffers.Grow(ref fingerprints, count + rows);
        Buffers.Grow(ref groups, groupCount + 1);
        count += rows;
        groups[groupCount++] = new Group { Scores = scores, Rows = count };
        return new Room(new Span<ulong>(fingerprints, count - rows, rows), table);
    }

    /// <summary>Adds the weights of what is queued, and empties the queue.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<float> scores)
    {
        Buffers.Grow(ref wholeRows, count);
        Buffers.Grow(ref partialRows, count);
        if (layout.Rows == 0)
        {
            (count, groupCount) = (0, 0);
        }

        Locate();
        var done = default(Group);
        foreach (var group in groups.AsSpan(0, groupCount))
        {
            var row = scores.Slice(group.Scores, layout.Width);
            WholeRows.Gather(new ReadOnlySpan<int>(wholeRows, done.Wholes, group.Wholes - done.Wholes), weights, row);
            for (int i = done.Partials; i < group.Partials; i++)
            {
                layout.Gather(partialRows[i], weights, row);
            }

            done = group;
        }

        (count, groupCount) = (0, 0);
    }

    /// <summary>Sorts the rows that the table has into whole ones and partial ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Locate()
    {
        var (rows, values, width) = (layout, weights, layout.Width);
        var (all, whole, partial) = (fingerprints, wholeRows, partialRows);
        var lookup = table;

        // Each fingerprint gives way to its row's number, or -1.
        foreach (ref ulong one in all.AsSpan(0, count))
        {
            one = (ulong)lookup.Find(one);
            rows.FetchPlace((int)one);
        }

        var (next, wholes, partials) = (0, 0, 0);
        foreach (ref var group in groups.AsSpan(0, groupCount))
        {
            for (; next < group.Rows; next++)
            {
                int number = (int)all[next];
                int found = Branchless.Bit(number >= 0);
                var row = rows.Fetch(number & -found, values);
                int isWhole = Branchless.Bit(row.Length == width);
                (whole[wholes], partial[partials]) = (row.Start, row);
                (wholes, partials) = (wholes + (found & isWhole), partials + (found & ~isWhole));
            }

            (group.Wholes, group.Partials) = (wholes, partials);
        }
    }

    /// <summary>Places in the queue, each of which is to be given a fingerprint.</summary>
    internal readonly ref struct Room(Span<ulong> places, FingerprintTable table)
    {
        private readonly Span<ulong> places = places;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Set(int place, ulong fingerprint) => table.Fetch(places[place] = fingerprint);
    }

    /// <summary>The rows for one row of scores, by where they end in each list.</summary>
    private struct Group
    {
        public int Scores;
        public int Rows;
        public int Wholes;
        public int Partials;
    }
}
