namespace Hmm.Kernels;

/// <summary>Adam's step over a whole table, in one pass through its memory.</summary>
internal static unsafe class Moments
{
    public const float FirstDecay = 0.9f;
    public const float SecondDecay = 0.99f;

    private const float Epsilon = 1e-4f;

    /// <summary>Moves the means m of g and v of g², and sets w = kept · w - rate · m / (√v + ε).</summary>
    public static void Step(FloatMatrix w, FloatMatrix g, FloatMatrix m, FloatMatrix v, float rate, float kept)
    {
        int length = w.All.Length;
        fixed (
            float* weights = w.All,
                slopes = g.All[..length],
                first = m.All[..length],
                second = v.All[..length]
        )
        {
            if (WideLanes.Supported)
            {
                Step<WideFloats>(weights, slopes, first, second, length, -rate, kept);
            }
            else
            {
                Step<NativeFloats>(weights, slopes, first, second, length, -rate, kept);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Step<T>(float* w, float* g, float* m, float* v, int length, T rate, T kept)
        where T : struct, IFloatLanes<T>
    {
        for (nint i = 0; i < length; i += T.Count)
        {
            var slope = T.Load(g + i);
            var first = T.Fuse(T.Load(m + i) - slope, FirstDecay, slope);
            var second = T.Fuse(T.Load(v + i), SecondDecay, slope * slope * (1 - SecondDecay));
            first.Store(m + i);
            second.Store(v + i);
            T.Fuse(first / (second.Sqrt() + Epsilon), rate, T.Load(w + i) * kept).Store(w + i);
        }
    }
}
