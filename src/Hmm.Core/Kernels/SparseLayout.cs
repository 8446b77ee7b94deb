namespace Hmm.Kernels;

/// <summary>Rows of weights in one flat array. A row has some columns, or is whole and is added by vectors.</summary>
/// <param name="width">How many columns there are, without the padding.</param>
/// <param name="starts">Where each row starts, then the number of weights.</param>
/// <param name="columns">The column of each weight.</param>
internal class SparseLayout(int width, int[] starts, int[] columns)
{
    private const int WidestVector = 8;

    /// <summary>The length of a whole row.</summary>
    public int Width { get; } = Pad(width);

    public int Count => starts[^1];
    public int Rows => starts.Length - 1;
    public int[] Columns => columns;

    /// <summary>Where a row's weights are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Slice Place(int number) => Slice.Between(starts[number], starts[number + 1]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FetchPlace(int number) => Prefetch.Line(starts, number);

    /// <summary>Asks for a row's weights ahead of their use.</summary>
    /// <returns>Where they are.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Slice Fetch(int number, float[] weights)
    {
        var row = Place(number);
        Prefetch.Line(weights, row.Start);
        Prefetch.Line(weights, row.End - 1);
        Prefetch.Line(columns, row.Start & -Branchless.Bit(row.Length < Width));
        return row;
    }

    /// <summary>scores[column] += the row's weight there. <see cref="WholeRows"/> is quicker for those.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Gather(Slice row, float[] weights, Span<float> scores)
    {
        int[] all = columns;
        for (int place = row.Start; place < row.End; place++)
        {
            scores[all[place]] += weights[place];
        }
    }

    /// <summary>The reverse: the gradient of the row's weight for each column += errors[column].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Scatter(Slice row, ReadOnlySpan<float> errors, float[] gradient)
    {
        int[] all = columns;
        for (int place = row.Start; place < row.End; place++)
        {
            gradient[place] += errors[all[place]];
        }
    }

    protected static int Pad(int width) => (width + WidestVector - 1) / WidestVector * WidestVector;
}
