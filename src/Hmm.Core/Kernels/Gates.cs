namespace Hmm.Kernels;

/// <summary>One step of an LSTM's cells, and its derivative. Their number is a multiple of the widest vector.</summary>
/// <remarks>A row of gates is [input i, forget f, output o, candidate g; cell].</remarks>
internal static unsafe class Gates
{
    public const int Count = 4;

    /// <summary>c = σ(f) · before + σ(i) · tanh g, and h = σ(o) · tanh c. The gates are left squashed.</summary>
    public static void Forward(Span<float> gates, ReadOnlySpan<float> before, Span<float> cells, Span<float> outputs)
    {
        int size = cells.Length;
        fixed (
            float* all = gates[..(Count * size)],
                earlier = before[..size],
                c = cells,
                h = outputs[..size]
        )
        {
            if (WideLanes.Supported)
            {
                Forward<WideFloats>(all, earlier, c, h, size);
            }
            else
            {
                Forward<NativeFloats>(all, earlier, c, h, size);
            }
        }
    }

    /// <summary>Replaces the squashed gates by the gradient in what was squashed.</summary>
    /// <param name="errors">The gradient in h.</param>
    /// <param name="carried">The gradient in c from later steps, which becomes that in the c before.</param>
    public static void Backward(
        Span<float> gates,
        ReadOnlySpan<float> before,
        ReadOnlySpan<float> cells,
        ReadOnlySpan<float> errors,
        Span<float> carried
    )
    {
        int size = cells.Length;
        fixed (
            float* all = gates[..(Count * size)],
                earlier = before[..size],
                c = cells
        )
        fixed (
            float* dh = errors[..size],
                dc = carried[..size]
        )
        {
            if (WideLanes.Supported)
            {
                Backward<WideFloats>(all, earlier, c, dh, dc, size);
            }
            else
            {
                Backward<NativeFloats>(all, earlier, c, dh, dc, size);
            }
        }
    }

    /// <remarks>Three short loops let the processor overlap more of the divisions than one long one would.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Forward<T>(float* gates, float* before, float* cells, float* outputs, nint size)
        where T : struct, IFloatLanes<T>
    {
        T half = 0.5f;
        for (float* gate = gates; gate < gates + (3 * size); gate += T.Count)
        {
            T.Fuse(Tanh(T.Load(gate) * half), half, half).Store(gate);
        }

        for (nint j = 0; j < size; j += T.Count)
        {
            var g = Tanh(T.Load(gates + (3 * size) + j));
            g.Store(gates + (3 * size) + j);
            T.Fuse(T.Load(gates + size + j), T.Load(before + j), T.Load(gates + j) * g).Store(cells + j);
        }

        for (nint j = 0; j < size; j += T.Count)
        {
            (T.Load(gates + (2 * size) + j) * Tanh(T.Load(cells + j))).Store(outputs + j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Backward<T>(float* gates, float* before, float* cells, float* errors, float* carried, nint size)
        where T : struct, IFloatLanes<T>
    {
        T one = 1f;
        for (nint j = 0; j < size; j += T.Count, gates += T.Count)
        {
            T i = T.Load(gates),
                f = T.Load(gates + size),
                o = T.Load(gates + (2 * size));
            T g = T.Load(gates + (3 * size)),
                squashed = Tanh(T.Load(cells + j)),
                dh = T.Load(errors + j);
            var dc = T.Fuse(dh * o, one - (squashed * squashed), T.Load(carried + j));
            (dc * g * i * (one - i)).Store(gates);
            (dc * T.Load(before + j) * f * (one - f)).Store(gates + size);
            (dh * squashed * o * (one - o)).Store(gates + (2 * size));
            (dc * i * (one - (g * g))).Store(gates + (3 * size));
            (dc * f).Store(carried + j);
        }
    }

    /// <summary>Seven terms of Lambert's continued fraction, up to where they reach 1. It is right to 1e-4.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Tanh<T>(T x)
        where T : struct, IFloatLanes<T>
    {
        x = x.Clamp(-4.97f, 4.97f);
        var square = x * x;
        var above = T.Fuse(T.Fuse(square + 378f, square, 17325f), square, 135135f);
        return x * above / T.Fuse(T.Fuse(T.Fuse(square, 28f, 3150f), square, 62370f), square, 135135f);
    }
}
