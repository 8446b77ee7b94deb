namespace Hmm.Kernels;

/// <summary>Matrix products in floats. A cell is summed in one order, so it depends on no other row.</summary>
/// <remarks>The columns of b and c start at a whole vector, and end at one or at the end of their matrix.</remarks>
internal static unsafe class FloatProduct
{
    /// <summary>So many rows of a strip of b stay in the nearest cache while all the rows of a pass by.</summary>
    private const int Depth = 128;

    /// <summary>c = a · b.</summary>
    public static void Set(FloatBlock c, FloatBlock a, FloatBlock b) => Run(c, a, b, transposed: false, add: false);

    /// <summary>c += a · b.</summary>
    public static void Add(FloatBlock c, FloatBlock a, FloatBlock b) => Run(c, a, b, transposed: false, add: true);

    /// <summary>c = aᵀ · b.</summary>
    public static void SetTransposed(FloatBlock c, FloatBlock a, FloatBlock b) =>
        Run(c, a, b, transposed: true, add: false);

    /// <summary>Any of those, at one width of vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run<T>(FloatBlock c, FloatBlock a, FloatBlock b, bool transposed, bool add)
        where T : struct, IFloatLanes<T>
    {
        var (rows, depth) = transposed ? (a.Columns.Length, a.Rows.Length) : (a.Rows.Length, a.Columns.Length);
        if (rows != c.Rows.Length || depth != b.Rows.Length || b.Columns.Length != c.Columns.Length || depth == 0)
        {
            throw new ArgumentException("The factors do not fit each other.");
        }

        var (across, along) = transposed ? (1, a.Matrix.Stride) : (a.Matrix.Stride, 1);
        for (int k = 0, part; k < depth; k += part)
        {
            part = depth - k < Depth + (Depth / 4) ? depth - k : Depth;
            var panel = new Panel(rows, part, across, along, b.Matrix.Stride, c.Matrix.Stride, add || k > 0);
            float* left = a.Address + ((nint)k * along);
            float* right = b.Address + ((nint)k * b.Matrix.Stride);
            Strips<T>(panel, c.Columns.Length, left, right, c.Address);
        }

        GC.KeepAlive(a.Matrix);
        GC.KeepAlive(b.Matrix);
        GC.KeepAlive(c.Matrix);
    }

    /// <summary>One panel of a product, for a caller that has checked its sizes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Strips<T>(in Panel panel, int columns, float* a, float* b, float* c)
        where T : struct, IFloatLanes<T>
    {
        for (int j = 0; j < columns;)
        {
            // Only AVX-512 has the registers for sixteen sums.
            int vectors = (columns - j + T.Count - 1) / T.Count;
            j +=
                vectors >= 4 && T.Count == FloatMatrix.Block ? Strip<T, Four>(panel, a, b + j, c + j)
                : vectors is 3 or > 4 ? Strip<T, Three>(panel, a, b + j, c + j)
                : vectors >= 2 ? Strip<T, Two>(panel, a, b + j, c + j)
                : Strip<T, One>(panel, a, b + j, c + j);
        }
    }

    private static void Run(FloatBlock c, FloatBlock a, FloatBlock b, bool transposed, bool add)
    {
        if (WideLanes.Supported)
        {
            Run<WideFloats>(c, a, b, transposed, add);
        }
        else
        {
            Run<NativeFloats>(c, a, b, transposed, add);
        }
    }

    /// <summary>Works out a few vectors of four rows at a time. The last row stands in for any past it.</summary>
    /// <returns>How many columns that was.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int Strip<T, TWidth>(in Panel panel, float* a, float* b, float* c)
        where T : struct, IFloatLanes<T>
        where TWidth : struct, IWidth
    {
        var (along, down) = (panel.Along, panel.StrideB);
        for (nint rest = panel.Rows; rest > 0; rest -= 4, a += 4 * panel.Across, c += 4 * panel.StrideC)
        {
            var (one, two, three) = (Math.Min(1, rest - 1), Math.Min(2, rest - 1), Math.Min(3, rest - 1));
            var (a1, a2, a3) = (one * panel.Across, two * panel.Across, three * panel.Across);
            Sums<T, TWidth> first = default,
                second = default,
                third = default,
                fourth = default;
            if (panel.Adds)
            {
                first.Load(c);
                second.Load(c + (one * panel.StrideC));
                third.Load(c + (two * panel.StrideC));
                fourth.Load(c + (three * panel.StrideC));
            }

            for (float* x = a, y = b, end = b + (panel.Depth * down); y < end; x += along, y += down)
            {
                Sums<T, TWidth> right = default;
                right.Load(y);
                first.Add(right, x[0]);
                second.Add(right, x[a1]);
                third.Add(right, x[a2]);
                fourth.Add(right, x[a3]);
            }

            first.Store(c);
            second.Store(c + (one * panel.StrideC));
            third.Store(c + (two * panel.StrideC));
            fourth.Store(c + (three * panel.StrideC));
        }

        return TWidth.Vectors * T.Count;
    }

    /// <summary>a[r, k] is a[r·Across + k·Along], so that exchanging the two transposes it.</summary>
    public readonly record struct Panel(
        nint Rows,
        nint Depth,
        nint Across,
        nint Along,
        nint StrideB,
        nint StrideC,
        bool Adds
    );

    /// <summary>A number as a type, so that the compiler trims the code to it.</summary>
    private interface IWidth
    {
        static abstract int Vectors { get; }
    }

    private struct One : IWidth
    {
        public static int Vectors => 1;
    }

    private struct Two : IWidth
    {
        public static int Vectors => 2;
    }

    private struct Three : IWidth
    {
        public static int Vectors => 3;
    }

    private struct Four : IWidth
    {
        public static int Vectors => 4;
    }

    /// <summary>Neighbouring vectors of a row, held in registers.</summary>
    private struct Sums<T, TWidth>
        where T : struct, IFloatLanes<T>
        where TWidth : struct, IWidth
    {
        private T w;
        private T x;
        private T y;
        private T z;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Load(float* row)
        {
            w = T.Load(row);
            if (TWidth.Vectors > 1)
            {
                x = T.Load(row + T.Count);
            }

            if (TWidth.Vectors > 2)
            {
                y = T.Load(row + (2 * T.Count));
            }

            if (TWidth.Vectors > 3)
            {
                z = T.Load(row + (3 * T.Count));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(in Sums<T, TWidth> other, T factor)
        {
            w.AddProduct(other.w, factor);
            if (TWidth.Vectors > 1)
            {
                x.AddProduct(other.x, factor);
            }

            if (TWidth.Vectors > 2)
            {
                y.AddProduct(other.y, factor);
            }

            if (TWidth.Vectors > 3)
            {
                z.AddProduct(other.z, factor);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(float* row)
        {
            w.Store(row);
            if (TWidth.Vectors > 1)
            {
                x.Store(row + T.Count);
            }

            if (TWidth.Vectors > 2)
            {
                y.Store(row + (2 * T.Count));
            }

            if (TWidth.Vectors > 3)
            {
                z.Store(row + (3 * T.Count));
            }
        }
    }
}
