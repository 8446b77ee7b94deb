namespace Hmm.Kernels;

/// <summary>The two products of forward-backward in floats, which have as many columns as there are tags.</summary>
/// <remarks>
/// A vector that is nearly all padding costs more than its few columns do one by one, so those are the edge, and go
/// apart. Rows go four at a time, so up to three past the last are read, and those of a product are spoilt.
/// </remarks>
internal readonly unsafe struct SquareProducts<T>(int tags, nint stride)
    where T : struct, IFloatLanes<T>
{
    /// <summary>The most columns that an edge has.</summary>
    public const int MaxEdge = 3;

    /// <summary>So many rows stay in the nearest cache while their products are summed.</summary>
    private const int Run = 48;

    /// <summary>The columns before the edge.</summary>
    private readonly int whole =
        tags % T.Count <= Math.Min(MaxEdge, tags / T.Count / 2) ? tags / T.Count * T.Count : tags;

    /// <summary>product = rows · table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(float* product, float* rows, int count, FloatMatrix table, FloatMatrix transposed)
    {
        for (int column = whole; column < tags; column++)
        {
            SetColumn(product + column, rows, count, transposed.Address(column, 0));
        }

        var panel = new FloatProduct.Panel(count, tags, stride, 1, stride, stride, Adds: false);
        FloatProduct.Strips<T>(panel, whole, rows, table.Address(0, 0), product);
    }

    /// <summary>total[i, j] = Σₖ left[k, i] · right[k, j]. The three rows after those of right are 0.</summary>
    /// <param name="total">It has <see cref="MaxEdge"/> rows to spare.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetTransposed(FloatMatrix total, float* left, float* right, int count)
    {
        // A sum that started from 0 could be denormal, and those are slow.
        total.All.Fill(1e-36f);
        for (; count > 0; count -= Run, left += Run * stride, right += Run * stride)
        {
            int depth = Math.Min(Run, count);
            var panel = new FloatProduct.Panel(whole, depth, 1, stride, stride, stride, Adds: true);
            FloatProduct.Strips<T>(panel, whole, left, right, total.Address(0, 0));
            for (int edge = whole; edge < tags; edge++)
            {
                AddRows(total.Address(edge, 0), left + edge, right, depth);
                AddRows(total.Address(tags + edge - whole, 0), right + edge, left, depth);
            }
        }

        for (int edge = whole; edge < tags; edge++)
        {
            for (int row = 0; row < whole; row++)
            {
                *total.Address(row, edge) = *total.Address(tags + edge - whole, row);
            }
        }
    }

    /// <summary>product[k] = rows[k] · column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void SetColumn(float* product, float* rows, int count, float* column)
    {
        var (down, width) = (stride, (nint)tags);
        for (; count > 0; count -= 4, rows += 4 * down, product += 4 * down)
        {
            Four sums = default;
            for (nint j = 0; j < width; j += T.Count)
            {
                var factor = T.Load(column + j);
                sums.Add(rows + j, down, factor, factor, factor, factor);
            }

            product[0] = sums.A.Sum();
            product[down] = sums.B.Sum();
            product[2 * down] = sums.C.Sum();
            product[3 * down] = sums.D.Sum();
        }
    }

    /// <summary>total += Σₖ factors[k] · rows[k].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AddRows(float* total, float* factors, float* rows, int count)
    {
        nint down = stride;
        for (nint j = 0; j < tags; j += T.Count)
        {
            Four sums = default;
            for (float* row = rows + j, by = factors; by < factors + (count * down); row += 4 * down, by += 4 * down)
            {
                sums.Add(row, down, by[0], by[down], by[2 * down], by[3 * down]);
            }

            (T.Load(total + j) + (sums.A + sums.B) + (sums.C + sums.D)).Store(total + j);
        }
    }

    /// <summary>A sum for each of four rows, since one alone would wait for itself.</summary>
    private struct Four()
    {
        public T A = default;
        public T B = default;
        public T C = default;
        public T D = default;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(float* rows, nint down, T a, T b, T c, T d)
        {
            A.AddProduct(T.Load(rows), a);
            B.AddProduct(T.Load(rows + down), b);
            C.AddProduct(T.Load(rows + (2 * down)), c);
            D.AddProduct(T.Load(rows + (3 * down)), d);
        }
    }
}
