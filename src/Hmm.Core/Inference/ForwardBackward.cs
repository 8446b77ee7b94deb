using System.Runtime.CompilerServices;
using Hmm.Corpora;
using Hmm.Numerics;

namespace Hmm.Inference;

/// <summary>
/// Dense forward-backward in scaled probabilities, over one sentence or several that advance together.
/// </summary>
/// <remarks>
/// With several sentences a step is a matrix product, which reads the transitions once for all of them. The buffers
/// have a row for each step and track, on which one sentence runs. The rows past a sentence's end are zero.
/// </remarks>
internal sealed unsafe class ForwardBackward
{
    /// <summary>A step whose paths keep less than this share of the weight has lost too many digits to go on.</summary>
    private const double LeastScale = 1e-150;

    /// <summary>Sentences longer than this go one by one, so that the buffers stay small.</summary>
    private const int LongestTogether = 2048;

    private Matrix? alphas; // [step, track]: P(tag, token | the tokens before)
    private Matrix? messages; // [step, track]: weight · β · scale, which the step passes back to the one before
    private Matrix? betas; // [track]
    private Cell[] cells = []; // [step, track]

    /// <summary>Sorts sentences, longest first, and cuts them into groups for <see cref="Run"/>.</summary>
    public static List<ReadOnlyMemory<Slice>> Group(IEnumerable<Slice> sentences)
    {
        Slice[] sorted = [.. sentences.OrderByDescending(sentence => sentence.Length)];
        List<ReadOnlyMemory<Slice>> groups = [];
        for (int first = 0; first < sorted.Length; first += groups[^1].Length)
        {
            int size = sorted[first].Length > LongestTogether ? 1 : Math.Min(Matrix.Block, sorted.Length - first);
            groups.Add(sorted.AsMemory(first, size));
        }

        return groups;
    }

    /// <summary>Adds the posterior of each token's tags to its row of <paramref name="posteriors"/>.</summary>
    /// <param name="transitions">The transitions.</param>
    /// <param name="weights">
    /// Rows of a weight for each tag: an emission probability, or the exponential of a score.
    /// </param>
    /// <param name="rows">Each token's row in <paramref name="weights"/> and <paramref name="posteriors"/>.</param>
    /// <param name="sentences">The tokens of up to <see cref="Matrix.Block"/> sentences, longest first.</param>
    /// <param name="posteriors">What the posteriors are added to.</param>
    /// <param name="steps">What the expected transitions are added to, if they are wanted.</param>
    /// <param name="weightRows">
    /// Where each row is in <paramref name="weights"/>, if that is laid out differently.
    /// </param>
    /// <returns>
    /// The log of the total weight of all paths, over all the sentences; not finite if one has no path.
    /// </returns>
    public double Run(
        DenseTransitions transitions,
        Matrix weights,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<Slice> sentences,
        Matrix posteriors,
        StepCounts? steps,
        int[]? weightRows = null
    )
    {
        int tracks = sentences.Length == 1 ? 1 : Matrix.Block;
        int count = sentences[0].Length * tracks;
        Matrix.Reserve(ref alphas, count, transitions.Tags);
        Matrix.Reserve(ref messages, count, transitions.Tags);
        Matrix.Reserve(ref betas, Matrix.Block, transitions.Tags);
        Buffers.Grow(ref cells, count + tracks);
        Locate(weights, weightRows, posteriors, rows, sentences, tracks);
        var pass = new Pass(transitions, sentences, tracks);
        double total = WideLanes.Supported ? BothWays<WideLanes>(pass, steps) : BothWays<NativeLanes>(pass, steps);
        GC.KeepAlive(transitions);
        GC.KeepAlive(weights);
        GC.KeepAlive(posteriors);
        GC.KeepAlive(steps);
        return total;
    }

    /// <summary>product = left ∘ right · factor.</summary>
    /// <returns>A vector that adds up to the sum of the product.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Weigh<TLanes>(double* left, double* right, double factor, double* product, int width)
        where TLanes : struct, ILanes<TLanes>
    {
        TLanes sum = default;
        for (int j = 0; j < width; j += TLanes.Count)
        {
            var value = TLanes.Load(left + j) * TLanes.Load(right + j) * TLanes.Broadcast(factor);
            value.Store(product + j);
            sum += value;
        }

        return sum;
    }

    /// <summary>total += left ∘ right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TLanes>(double* left, double* right, double* total, int width)
        where TLanes : struct, ILanes<TLanes>
    {
        for (int j = 0; j < width; j += TLanes.Count)
        {
            var sum = TLanes.Load(total + j);
            sum.AddProduct(TLanes.Load(left + j), TLanes.Load(right + j));
            sum.Store(total + j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scale<TLanes>(double* row, double factor, double* scaled, int width)
        where TLanes : struct, ILanes<TLanes>
    {
        for (int j = 0; j < width; j += TLanes.Count)
        {
            (TLanes.Load(row + j) * TLanes.Broadcast(factor)).Store(scaled + j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Locate(
        Matrix weights,
        int[]? weightRows,
        Matrix posteriors,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<Slice> sentences,
        int tracks
    )
    {
        double* firstWeights = weights.Address(0);
        double* firstPosteriors = posteriors.Address(0);
        var (all, stride) = (cells, (nint)weights.Stride);
        for (int track = 0; track < sentences.Length; track++)
        {
            int cell = track;
            foreach (int row in rows.Slice(sentences[track].Start, sentences[track].Length))
            {
                all[cell].Weights = firstWeights + ((weightRows is null ? row : weightRows[row]) * stride);
                all[cell].Posteriors = firstPosteriors + (row * stride);
                cell += tracks;
            }
        }
    }

    private double BothWays<TLanes>(in Pass pass, StepCounts? steps)
        where TLanes : struct, ILanes<TLanes>
    {
        double total = Forward<TLanes>(pass);
        if (!double.IsFinite(total) || !Backward<TLanes>(pass, steps))
        {
            return double.NegativeInfinity;
        }

        // ξ[i, j] ∝ Σₜ α[t, i] · message[t + 1, j]: one product over every step of every sentence, in runs that fit the
        // cache.
        const int RowsAtOnce = 48;
        for (int row = 0, rows = (pass.Steps - 1) * pass.Tracks; row < rows && steps is not null; row += RowsAtOnce)
        {
            double* later = messages!.Address(row + pass.Tracks);
            int depth = Math.Min(RowsAtOnce, rows - row);
            MatrixProduct<TLanes>.AddTransposed(alphas!.Address(row), later, depth, steps.Inner);
        }

        return total;
    }

    /// <summary>α[t, j] = weight[t, j] · scale[t] · Σᵢ α[t - 1, i] · transition[i, j].</summary>
    /// <remarks>
    /// scale[t] = 1 / Σᵢ α[t - 1, i], so those sums make up the total. Dividing a step late saves a pass over the row.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Forward<TLanes>(in Pass pass)
        where TLanes : struct, ILanes<TLanes>
    {
        var (transitions, tracks, width, stride) = (pass.Transitions, pass.Tracks, alphas!.Width, alphas.Stride);
        double* start = transitions.Weights.Address(transitions.Tags);
        double* stop = transitions.WeightsInto.Address(transitions.Tags);
        var total = new LogProduct();
        for (int step = 0, live = pass.Sentences.Length; step < pass.Steps; step++)
        {
            var now = new Span<Cell>(cells, step * tracks, 2 * tracks);
            double* alpha = alphas.Address(step * tracks);
            for (int track = 0; track < live; track++)
            {
                Cache.Fetch(in *now[track].Weights, width);
            }

            if (step > 0)
            {
                MatrixProduct<TLanes>.Set(alpha - (tracks * stride), tracks, transitions.Weights, alpha);
            }

            if (live < tracks)
            {
                new Span<double>(alpha + (live * stride), (tracks - live) * stride).Clear();
            }

            for (int track = 0; track < live; track++)
            {
                double* row = alpha + (track * stride);
                double scale = step == 0 ? 1 : now[track].Scale;
                double sum = Weigh<TLanes>(step == 0 ? start : row, now[track].Weights, scale, row, width).Sum();
                now[tracks + track].Scale = 1 / sum;
                total.Multiply(sum);
            }

            for (; live > 0 && pass.Sentences[live - 1].Length == step + 1; live--)
            {
                ref double scale = ref now[tracks + live - 1].Scale;
                double sum = Weigh<TLanes>(alpha + ((live - 1) * stride), stop, scale, betas!.Address(0), width).Sum();
                scale /= sum;
                total.Multiply(sum);
            }
        }

        return total.Log + (total.Factors * transitions.Shift);
    }

    /// <summary>
    /// β[t, i] = Σⱼ transition[i, j] · weight[t + 1, j] · β[t + 1, j] · scale[t + 1]. The posterior is α ∘ β.
    /// </summary>
    /// <returns>False if β overflowed, as it can for a tag that α all but rules out.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Backward<TLanes>(in Pass pass, StepCounts? steps)
        where TLanes : struct, ILanes<TLanes>
    {
        var (transitions, tracks, width, stride) = (pass.Transitions, pass.Tracks, alphas!.Width, alphas.Stride);
        double* stop = transitions.WeightsInto.Address(transitions.Tags);
        double* beta = betas!.Address(0);
        double check = 0;
        for (int step = pass.Steps - 1, live = 0; step >= 0; step--)
        {
            var now = new Span<Cell>(cells, step * tracks, 2 * tracks);
            double* alpha = alphas.Address(step * tracks);
            double* message = messages!.Address(step * tracks);
            for (int track = 0; track < live; track++)
            {
                Cache.Fetch(in *now[track].Posteriors, width);
            }

            if (live > 0)
            {
                MatrixProduct<TLanes>.Set(message + (tracks * stride), tracks, transitions.WeightsInto, beta);
            }

            for (; live < pass.Sentences.Length && pass.Sentences[live].Length > step; live++)
            {
                Scale<TLanes>(stop, now[tracks + live].Scale, beta + (live * stride), width);
                if (steps is not null)
                {
                    Accumulate<TLanes>(alpha + (live * stride), beta + (live * stride), steps.Ends.Address(1), width);
                }
            }

            if (live < tracks)
            {
                new Span<double>(message + (live * stride), (tracks - live) * stride).Clear();
            }

            for (int track = 0, row = 0; track < live; track++, row += stride)
            {
                Accumulate<TLanes>(alpha + row, beta + row, now[track].Posteriors, width);
                if (step > 0)
                {
                    Weigh<TLanes>(beta + row, now[track].Weights, now[track].Scale, message + row, width);
                    continue;
                }

                // Whatever overflowed on the way has been passed back to here.
                check += Weigh<TLanes>(alpha + row, beta + row, 1, message + row, width).Sum();
                if (steps is not null)
                {
                    Accumulate<TLanes>(alpha + row, beta + row, steps.Ends.Address(0), width);
                }
            }
        }

        return double.IsFinite(check);
    }

    private readonly ref struct Pass(DenseTransitions transitions, ReadOnlySpan<Slice> sentences, int tracks)
    {
        public DenseTransitions Transitions => transitions;

        public ReadOnlySpan<Slice> Sentences { get; } = sentences;

        public int Tracks => tracks;

        public int Steps => Sentences[0].Length;
    }

    /// <summary>A token: where its two rows are, and its scale. The cell after a sentence has the stop's.</summary>
    private struct Cell
    {
        public double* Weights;
        public double* Posteriors;
        public double Scale;
    }

    /// <summary>
    /// The log of a product of many factors, which takes a logarithm only when the product nears its limits.
    /// </summary>
    private struct LogProduct()
    {
        private double logs;
        private double product = 1;

        public int Factors { get; private set; }

        public readonly double Log => logs + Math.Log(product);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Multiply(double factor)
        {
            Factors++;
            product *= factor >= LeastScale ? factor : 0;
            if (product is < LeastScale or > 1 / LeastScale)
            {
                (logs, product) = (Log, 1);
            }
        }
    }
}
