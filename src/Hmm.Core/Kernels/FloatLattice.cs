namespace Hmm.Kernels;

/// <summary>The recurrences of forward-backward in floats, for a group of sentences that advance together.</summary>
/// <remarks>Cells follow each other step by step, one for each sentence that has a token there.</remarks>
internal sealed unsafe class FloatLattice(int tags, int maxTracks)
{
    /// <summary>The rows that a product may touch past its last.</summary>
    private const int Spare = 3;

    private const int Bias = 127;

    private readonly FloatMatrix betas = new(maxTracks + Spare, tags);
    private readonly FloatMatrix stopped = new(1, tags); // the gradient of the stop
    private readonly FloatMatrix steps = new(tags + SquareProducts<NativeFloats>.MaxEdge, tags); // [from, to]
    private FloatMatrix? alphas; // [cell]
    private FloatMatrix? messages; // [cell]: what the next token passes back to it; 0 if there is none
    private int[] rows = []; // [cell]
    private float[] scales = []; // [cell]: the power of 2 that brings the sum of its α to between 1 and 2

    /// <summary>[from, to]. The last row is the start.</summary>
    public FloatMatrix OutOf { get; } = new(tags + 1, tags);

    /// <summary>[to, from]. The last row is the stop.</summary>
    public FloatMatrix Into { get; } = new(tags + 1, tags);

    public FloatWeights Weights { get; } = new(tags);

    /// <summary>Adds to the posteriors of the <see cref="Weights"/>, and to the gradients of the transitions.</summary>
    /// <param name="live">[step]: how many cells it has. The last is 0.</param>
    /// <param name="picks">[cell]: its row of the weights.</param>
    /// <returns>The log of the total weight of all paths.</returns>
    public double Sum(int[] live, ReadOnlySpan<int> picks, Matrix ofSteps, Matrix ofEnds)
    {
        // Each sentence has a cell before its first, whose message is the gradient of the start.
        int tracks = live[0];
        FloatMatrix.Reserve(ref alphas, tracks + picks.Length + Spare, tags);
        FloatMatrix.Reserve(ref messages, tracks + picks.Length + Spare, tags);
        Buffers.Grow(ref scales, tracks + picks.Length);
        Buffers.Grow(ref rows, tracks + picks.Length + tracks);
        picks.CopyTo(rows.AsSpan(tracks));
        for (int track = 0; track < tracks; track++)
        {
            scales[track] = 1;
            OutOf[tags].CopyTo(alphas![tracks + track]);
        }

        stopped.All.Clear();
        messages!.All.Slice((tracks + picks.Length) * messages.Stride, Spare * messages.Stride).Clear();
        double total = WideLanes.Supported ? Sum<WideFloats>(live) : Sum<NativeFloats>(live);
        FloatWeights.Add(steps, tags, ofSteps.From(0));
        FloatWeights.Add(messages, tracks, ofEnds.From(0).Repeated);
        FloatWeights.Add(stopped, 1, ofEnds.From(1));
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sum<T>(int[] live)
        where T : struct, IFloatLanes<T>
    {
        var products = new SquareProducts<T>(tags, OutOf.Stride);
        var (alpha, message) = (alphas!, messages!);
        var (exponents, stops, end) = (0L, 1.0, live[0]);
        for (int step = 0, before = live[0]; live[step] > 0; end += before = live[step++])
        {
            if (step > 0)
            {
                products.Set(alpha.Address(end, 0), alpha.Address(end - before, 0), live[step], OutOf, Into);
            }

            exponents += Forward<T>(new Slice(end, live[step]), before);
        }

        int continued = end - live[0] - live[^2];
        for (int step = live.Length - 2; step >= 0; end -= live[step--])
        {
            var cells = Slice.Between(end - live[step], end);
            products.Set(betas.Address(0, 0), message.Address(cells.Start, 0), live[step + 1], Into, OutOf);
            for (int track = live[step + 1]; track < cells.Length; track++)
            {
                stops *= Stop<T>(cells.Start + track, betas.Address(track, 0));
            }

            Backward<T>(cells, live[Math.Max(0, step - 1)]);
        }

        // gradient[i, j] = Σₜ α[t, i] · message[t, j].
        products.SetTransposed(steps, alpha.Address(live[0], 0), message.Address(live[0], 0), continued);
        return Math.Log(stops) + (exponents * Math.Log(2));
    }

    /// <summary>α[t] = (α[t - 1] · transitions) ∘ weight[t] · scale[t - 1], given the product in its place.</summary>
    /// <param name="before">How many cells the step before has.</param>
    /// <returns>The base 2 log of all that the scales take off.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Forward<T>(Slice cells, int before)
        where T : struct, IFloatLanes<T>
    {
        var (stride, width, exponents) = ((nint)OutOf.Stride, (nint)tags, 0);
        float* weights = Weights.Values.Address(0, 0);
        float* alpha = alphas!.Address(cells.Start, 0);
        for (int cell = cells.Start; cell < cells.End; cell++, alpha += stride)
        {
            float* weight = weights + (rows[cell] * stride);
            float* later = weights + (rows[cell + cells.Length] * stride);
            T scale = scales[cell - before];
            T sum = default;
            for (nint j = 0; j < width; j += T.Count)
            {
                Prefetch.Line(in later[j]);
                var value = T.Load(alpha + j) * (T.Load(weight + j) * scale);
                value.Store(alpha + j);
                sum += value;
            }

            int exponent = (BitConverter.SingleToInt32Bits(sum.Sum()) >> 23) - Bias;
            scales[cell] = BitConverter.Int32BitsToSingle((Bias - exponent) << 23);
            exponents += exponent;
        }

        return exponents;
    }

    /// <summary>message[t - 1] = β[t] ∘ weight[t] · scale[t - 1], given β[t] = transitions · message[t].</summary>
    /// <remarks>β is scaled so that the posterior is α ∘ β.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Backward<T>(Slice cells, int before)
        where T : struct, IFloatLanes<T>
    {
        var (stride, width) = ((nint)Into.Stride, (nint)tags);
        float* weights = Weights.Values.Address(0, 0);
        float* posteriors = Weights.Posteriors.Address(0, 0);
        float* beta = betas.Address(0, 0);
        float* alpha = alphas!.Address(cells.Start, 0);
        float* message = messages!.Address(cells.Start - before, 0);
        for (int cell = cells.Start; cell < cells.End; cell++, alpha += stride, beta += stride, message += stride)
        {
            float* weight = weights + (rows[cell] * stride);
            float* posterior = posteriors + (rows[cell] * stride);
            float* earlier = posteriors + (rows[cell - before] * stride);
            T scale = scales[cell - before];
            for (nint j = 0; j < width; j += T.Count)
            {
                Prefetch.Line(in earlier[j]);
                var own = T.Load(beta + j);
                (own * (T.Load(weight + j) * scale)).Store(message + j);
                T.Fuse(T.Load(alpha + j), own, T.Load(posterior + j)).Store(posterior + j);
            }
        }
    }

    /// <summary>Ends a sentence, with β = stop / (α · stop).</summary>
    /// <returns>α · stop, for α times its scale.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Stop<T>(int cell, float* beta)
        where T : struct, IFloatLanes<T>
    {
        float* alpha = alphas!.Address(cell, 0);
        float* message = messages!.Address(cell, 0);
        float* stop = Into.Address(tags, 0);
        float* gradient = stopped.Address(0, 0);
        T sum = default;
        for (nint j = 0; j < tags; j += T.Count)
        {
            sum += T.Load(alpha + j) * T.Load(stop + j);
        }

        T share = 1 / sum.Sum();
        for (nint j = 0; j < tags; j += T.Count)
        {
            (T.Load(stop + j) * share).Store(beta + j);
            T.Fuse(T.Load(alpha + j), share, T.Load(gradient + j)).Store(gradient + j);
            default(T).Store(message + j);
        }

        return (double)sum.Sum() * scales[cell];
    }
}
