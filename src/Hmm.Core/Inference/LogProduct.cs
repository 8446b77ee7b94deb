namespace Hmm.Inference;

/// <summary>
/// The log of a product of many factors, which takes a logarithm only when the product nears its limits.
/// </summary>
internal struct LogProduct()
{
    /// <summary>A step whose paths keep less than this share of the weight has lost too many digits to go on.</summary>
    private const double MinScale = 1e-150;

    private double logs;
    private double product = 1;

    public int Factors { get; private set; }

    public readonly double Log => logs + Math.Log(product);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Multiply(double factor)
    {
        Factors++;
        product *= factor >= MinScale ? factor : 0;
        if (product is < MinScale or > 1 / MinScale)
        {
            (logs, product) = (logs + Math.Log(product), 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> factors)
    {
        Factors += factors.Length;
        for (int i = 0; i < factors.Length;)
        {
            // This loop calls nothing, so its product stays in a register.
            double own = product;
            do
            {
                own *= factors[i] >= MinScale ? factors[i] : 0;
            } while (++i < factors.Length && own is >= MinScale and <= 1 / MinScale);
            (logs, product) = own is < MinScale or > 1 / MinScale ? (logs + Math.Log(own), 1) : (logs, own);
        }
    }
}
