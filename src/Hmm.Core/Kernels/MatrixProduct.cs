namespace Hmm.Kernels;

/// <summary>The matrix product that forward, backward and the transition counts all come down to.</summary>
/// <remarks>Rows of the right factor and of the product are padded, and equally far apart.</remarks>
internal static unsafe class MatrixProduct<TLanes>
    where TLanes : struct, ILanes<TLanes>
{
    private const int TileRows = 4;

    /// <summary>c[r, j] = Σₖ a[r, k] · b[k, j], for one row r or a multiple of four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Set(double* a, int rows, Matrix b, double* c)
    {
        if (rows == 1)
        {
            SetRow(a, b, c);
        }
        else
        {
            Tiles(new Factors(a, b.Stride, 1, b.Address(0), b.Columns, b.Stride), rows, b.Width, c, add: false);
        }
    }

    /// <summary>c[i, j] += Σₖ a[k, i] · b[k, j]. The rows of c are padded too.</summary>
    public static void AddTransposed(double* a, double* b, int depth, Matrix c) =>
        Tiles(new Factors(a, 1, c.Stride, b, depth, c.Stride), c.Columns, Used(c), c.Address(0), add: true);

    /// <summary>c[r, j] = Σₖ a[r, k] · b[k, j], for factors of any shape, and rows rounded up to four.</summary>
    public static void Set(Matrix a, int rows, Matrix b, Matrix c, int first)
    {
        var factors = new Factors(a.Address(0), a.Stride, 1, b.Address(0), a.Columns, b.Stride);
        Tiles(factors, rows, Used(b), c.Address(first), add: false);
    }

    /// <summary>c[i, j] += Σₖ a[k, i] · b[k, j], for factors of any shape.</summary>
    public static void AddTransposed(Matrix a, Matrix b, int first, int depth, Matrix c)
    {
        var factors = new Factors(a.Address(0), 1, a.Stride, b.Address(first), depth, b.Stride);
        Tiles(factors, a.Columns, Used(b), c.Address(0), add: true);
    }

    /// <summary>c[r, j] = Σₖ a[r, k] · b[k, j], for eight rows of one cache line each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void SetNarrow(double* a, double* b, int depth, double* c)
    {
        var factors = new Factors(a, Matrix.Block, 1, b, depth, Matrix.Block);
        for (int j = 0; j < Matrix.Block; j += 2 * TLanes.Count)
        {
            int vectors = TLanes.Count == Matrix.Block ? 1 : 2;
            Tile(factors, 0, j, c + j, vectors, add: false);
            Tile(factors, TileRows, j, c + (TileRows * Matrix.Block) + j, vectors, add: false);
        }
    }

    /// <summary>The columns of a matrix, in whole vectors.</summary>
    private static int Used(Matrix matrix) => (matrix.Columns + TLanes.Count - 1) / TLanes.Count * TLanes.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SetRow(double* a, Matrix b, double* c)
    {
        for (int j = 0; j < b.Width; j += TLanes.Count)
        {
            TLanes sum = default;
            double* column = b.Address(0) + j;
            for (int k = 0; k < b.Columns; k++, column += b.Stride)
            {
                sum.AddProduct(TLanes.Load(column), TLanes.Broadcast(a[k]));
            }

            sum.Store(c + j);
        }
    }

    /// <summary>Covers the product with tiles three vectors wide, then two: one cannot keep a core busy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tiles(in Factors factors, int rows, int width, double* c, bool add)
    {
        for (int j = 0, vectors; j < width; j += vectors * TLanes.Count)
        {
            int left = (width - j) / TLanes.Count;
            vectors = left == 4 ? 2 : Math.Min(3, left);
            for (int row = 0; row < rows; row += TileRows)
            {
                double* corner = c + (row * factors.Stride) + j;
                switch (vectors)
                {
                    // The same code each time, which the compiler trims to the constant.
                    case 3:
                        Tile(factors, row, j, corner, 3, add);
                        break;
                    case 2:
                        Tile(factors, row, j, corner, 2, add);
                        break;
                    default:
                        Tile(factors, row, j, corner, 1, add);
                        break;
                }
            }
        }
    }

    /// <summary>Four rows of up to three vectors: twelve sums, which with their operands fill the registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Tile(in Factors factors, int row, int column, double* c, int vectors, bool add)
    {
        var (across, along, stride) = (factors.Across, factors.Along, factors.Stride);
        double* a = factors.A + (row * across);
        double* b = factors.B + column;
        Strip first = default;
        Strip second = default;
        Strip third = default;
        Strip fourth = default;
        for (int k = factors.Depth; k > 0; k--, a += along, b += stride)
        {
            var right = Strip.Load(b, vectors);
            first.AddProduct(right, a[0], vectors);
            second.AddProduct(right, a[across], vectors);
            third.AddProduct(right, a[2 * across], vectors);
            fourth.AddProduct(right, a[3 * across], vectors);
        }

        first.Put(c, vectors, add);
        second.Put(c + stride, vectors, add);
        third.Put(c + (2 * stride), vectors, add);
        fourth.Put(c + (3 * stride), vectors, add);
    }

    /// <summary>a[r, k] is A[r·across + k·along], so that exchanging the two transposes it.</summary>
    private readonly struct Factors(double* a, nint across, nint along, double* b, int depth, nint stride)
    {
        public double* A => a;

        public nint Across => across;

        public nint Along => along;

        public double* B => b;

        public int Depth => depth;

        public nint Stride => stride;
    }

    /// <summary>Up to three neighbouring vectors of a row, held in registers.</summary>
    private struct Strip
    {
        private TLanes x;
        private TLanes y;
        private TLanes z;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Strip Load(double* row, int vectors) =>
            new()
            {
                x = TLanes.Load(row),
                y = vectors > 1 ? TLanes.Load(row + TLanes.Count) : default,
                z = vectors > 2 ? TLanes.Load(row + (2 * TLanes.Count)) : default,
            };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddProduct(in Strip other, double factor, int vectors)
        {
            var broadcast = TLanes.Broadcast(factor);
            x.AddProduct(other.x, broadcast);
            if (vectors > 1)
            {
                y.AddProduct(other.y, broadcast);
            }

            if (vectors > 2)
            {
                z.AddProduct(other.z, broadcast);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Put(double* row, int vectors, bool add)
        {
            if (add)
            {
                AddProduct(Load(row, vectors), 1, vectors);
            }

            x.Store(row);
            if (vectors > 1)
            {
                y.Store(row + TLanes.Count);
            }

            if (vectors > 2)
            {
                z.Store(row + (2 * TLanes.Count));
            }
        }
    }
}
