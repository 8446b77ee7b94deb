namespace Hmm.Kernels;

/// <summary>Products of matrices of any shape. Each has room for its rows rounded up to four.</summary>
internal static class Products
{
    /// <summary>c[first + r, j] = Σₖ a[r, k] · b[k, j], for the first rows r of a.</summary>
    public static void Set(Matrix a, int rows, Matrix b, Matrix c, int first)
    {
        if (WideLanes.Supported)
        {
            MatrixProduct<WideLanes>.Set(a, rows, b, c, first);
        }
        else
        {
            MatrixProduct<NativeLanes>.Set(a, rows, b, c, first);
        }

        GC.KeepAlive(a);
        GC.KeepAlive(b);
        GC.KeepAlive(c);
    }

    /// <summary>c[i, j] += Σᵣ a[r, i] · b[first + r, j], over the first rows r of a.</summary>
    public static void AddTransposed(Matrix a, int rows, Matrix b, int first, Matrix c)
    {
        if (WideLanes.Supported)
        {
            MatrixProduct<WideLanes>.AddTransposed(a, b, first, rows, c);
        }
        else
        {
            MatrixProduct<NativeLanes>.AddTransposed(a, b, first, rows, c);
        }

        GC.KeepAlive(a);
        GC.KeepAlive(b);
        GC.KeepAlive(c);
    }
}
