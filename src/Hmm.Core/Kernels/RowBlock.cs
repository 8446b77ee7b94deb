namespace Hmm.Kernels;

/// <summary>The rows of a <see cref="Matrix"/> from one on. Whoever uses them keeps the matrix reachable.</summary>
/// <remarks>
/// Where rows are picked from a table, the picks for the next call are given too, and are fetched meanwhile.
/// </remarks>
internal readonly unsafe struct RowBlock(double* first, nint stride, int width)
{
    public double* First => first;

    /// <summary>Its first row, over and over.</summary>
    public RowBlock Repeated => new(first, 0, width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowBlock From(int row) => new(first + (row * stride), stride, width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear(int rows)
    {
        if (rows > 0)
        {
            new Span<double>(first, (int)(rows * stride)).Clear();
        }
    }

    /// <summary>this[k, j] = Σᵢ left[k, i] · right[i, j], for one row k or a multiple of four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetProduct(RowBlock left, int rows, Matrix right)
    {
        if (WideLanes.Supported)
        {
            MatrixProduct<WideLanes>.Set(left.First, rows, right, first);
            return;
        }

        MatrixProduct<NativeLanes>.Set(left.First, rows, right, first);
    }

    /// <summary>total[i, j] += Σₖ this[k, i] · right[k, j], in runs of rows that fit the cache.</summary>
    public void AddTransposedProduct(RowBlock right, int rows, Matrix total)
    {
        const int Run = 48;
        for (int row = 0; row < rows; row += Run)
        {
            int count = Math.Min(Run, rows - row);
            if (WideLanes.Supported)
            {
                MatrixProduct<WideLanes>.AddTransposed(From(row).First, right.From(row).First, count, total);
                continue;
            }

            MatrixProduct<NativeLanes>.AddTransposed(From(row).First, right.From(row).First, count, total);
        }
    }

    /// <summary>this[k] = left[k] ∘ table[picks[k]] · factors[k], and sums[k] is its sum, if wanted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetWeighted(
        in RowBlock left,
        in RowBlock table,
        in Picks picks,
        ReadOnlySpan<double> factors,
        Span<double> sums
    )
    {
        if (WideLanes.Supported)
        {
            SetWeighted<WideLanes>(left, table, picks, factors, sums);
            return;
        }

        SetWeighted<NativeLanes>(left, table, picks, factors, sums);
    }

    /// <summary>this[picks[k]] += left[k] ∘ right[k].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddWeighted(in Picks picks, in RowBlock left, in RowBlock right)
    {
        if (WideLanes.Supported)
        {
            AddWeighted<WideLanes>(picks, left, right);
            return;
        }

        AddWeighted<NativeLanes>(picks, left, right);
    }

    /// <summary>this[0] = maxᵢ (offsets[i] + table[i]) + addend[0], over the picked rows i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetMaxPlus(ReadOnlySpan<int> picks, ReadOnlySpan<double> offsets, RowBlock table, RowBlock addend)
    {
        if (WideLanes.Supported)
        {
            SetMaxPlus<WideLanes>(picks, offsets, table, addend);
            return;
        }

        SetMaxPlus<NativeLanes>(picks, offsets, table, addend);
    }

    // Inlined, these two would share their registers with the caller's loop, and spill.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void SetWeighted<TLanes>(
        in RowBlock left,
        in RowBlock table,
        in Picks picks,
        ReadOnlySpan<double> factors,
        Span<double> sums
    )
        where TLanes : struct, ILanes<TLanes>
    {
        var picked = picks.Rows;
        for (int k = 0; k < picked.Length; k++)
        {
            double* a = left.From(k).First;
            double* b = table.From(picked[k]).First;
            double* product = From(k).First;
            var (factor, sum) = (TLanes.Broadcast(factors[k]), default(TLanes));
            for (nint j = 0, end = width; j < end; j += TLanes.Count)
            {
                var value = TLanes.Load(a + j) * TLanes.Load(b + j) * factor;
                value.Store(product + j);
                sum += value;
            }

            if (!sums.IsEmpty)
            {
                sums[k] = sum.Sum();
            }
        }

        table.Fetch(picks.Next);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AddWeighted<TLanes>(in Picks picks, in RowBlock left, in RowBlock right)
        where TLanes : struct, ILanes<TLanes>
    {
        var picked = picks.Rows;
        for (int k = 0; k < picked.Length; k++)
        {
            double* a = left.From(k).First;
            double* b = right.From(k).First;
            double* total = From(picked[k]).First;
            for (nint j = 0, end = width; j < end; j += TLanes.Count)
            {
                var sum = TLanes.Load(total + j);
                sum.AddProduct(TLanes.Load(a + j), TLanes.Load(b + j));
                sum.Store(total + j);
            }
        }

        Fetch(picks.Next);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetMaxPlus<TLanes>(
        ReadOnlySpan<int> picks,
        ReadOnlySpan<double> offsets,
        RowBlock table,
        RowBlock addend
    )
        where TLanes : struct, ILanes<TLanes>
    {
        for (int j = 0; j < width; j += TLanes.Count)
        {
            var max = TLanes.Broadcast(double.NegativeInfinity);
            foreach (int i in picks)
            {
                max = TLanes.Max(max, TLanes.Broadcast(offsets[i]) + TLanes.Load(table.From(i).First + j));
            }

            (max + TLanes.Load(addend.First + j)).Store(first + j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fetch(ReadOnlySpan<int> rows)
    {
        foreach (int row in rows)
        {
            Prefetch.Line(in *From(row).First, width);
        }
    }
}

/// <summary>Some rows of a table, and those that will be wanted next.</summary>
internal readonly ref struct Picks(ReadOnlySpan<int> rows, ReadOnlySpan<int> next = default)
{
    public ReadOnlySpan<int> Rows { get; } = rows;
    public ReadOnlySpan<int> Next { get; } = next;
}
