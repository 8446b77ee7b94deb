using System.Runtime.CompilerServices;
using Hmm.Corpora;
using Hmm.Numerics;

namespace Hmm.Inference;

/// <summary>
/// Dense forward-backward in scaled probabilities, over one sentence or several that advance together.
/// </summary>
/// <remarks>
/// With several sentences a step is a matrix product, which reads the transitions once for all of them. The buffers
/// have a row for each step and lane (sentence), and the rows past a sentence's end are zero.
/// </remarks>
internal sealed unsafe class ForwardBackward
{
    /// <summary>A step whose paths keep less than this share of the weight has lost too many digits to go on.</summary>
    private const double LeastScale = 1e-150;

    /// <summary>Sentences longer than this go one by one, so that the buffers stay small.</summary>
    private const int LongestTogether = 2048;

    private Matrix? alphas; // [step, lane]: P(tag | the tokens up to here)
    private Matrix? messages; // [step, lane]: weight · β · scale, which the step passes back to the one before
    private Matrix? betas; // [lane]
    private double[] scales = []; // [step, lane]: the reciprocal of α's sum before it was normalised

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
        int lanes = sentences.Length == 1 ? 1 : Matrix.Block;
        int cells = sentences[0].Length * lanes;
        Matrix.Reserve(ref alphas, cells, transitions.Tags);
        Matrix.Reserve(ref messages, cells, transitions.Tags);
        Matrix.Reserve(ref betas, Matrix.Block, transitions.Tags);
        Buffers.Grow(ref scales, cells + lanes);
        var pass = new Pass(transitions, weights, weightRows, rows, sentences, lanes);
        double total = WideLanes.Supported
            ? Run<WideLanes>(pass, posteriors, steps)
            : Run<NativeLanes>(pass, posteriors, steps);
        GC.KeepAlive(transitions);
        GC.KeepAlive(weights);
        GC.KeepAlive(posteriors);
        GC.KeepAlive(steps);
        return total;
    }

    private static void Multiply<TLanes>(double* rows, Matrix by, double* product, int lanes)
        where TLanes : struct, ILanes<TLanes>
    {
        new Span<double>(product, lanes * by.Stride).Clear();
        if (lanes == 1)
        {
            MatrixProduct<TLanes>.AddRow(rows, by.Address(0), by.Columns, product, by.Width, by.Stride);
        }
        else
        {
            MatrixProduct<TLanes>.AddBlock(rows, by.Stride, 1, by.Address(0), by.Columns, product, by.Width, by.Stride);
        }
    }

    /// <summary>product = left ∘ right · factor.</summary>
    /// <returns>Lanes that add up to the sum of the product.</returns>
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
            TLanes.MultiplyAdd(TLanes.Load(left + j), TLanes.Load(right + j), TLanes.Load(total + j)).Store(total + j);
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

    private double Run<TLanes>(in Pass pass, Matrix posteriors, StepCounts? steps)
        where TLanes : struct, ILanes<TLanes>
    {
        double total = Forward<TLanes>(pass);
        if (!double.IsFinite(total) || !Backward<TLanes>(pass, posteriors, steps))
        {
            return double.NegativeInfinity;
        }

        // ξ[i, j] ∝ Σₜ α[t, i] · message[t + 1, j]: one product over every step of every sentence, in runs that fit the
        // cache.
        const int Run = 64;
        int stride = alphas!.Stride;
        for (int row = 0, rows = (pass.Steps - 1) * pass.Lanes; row < rows && steps is not null; row += Run)
        {
            for (int from = 0; from < alphas.Width; from += Matrix.Block)
            {
                MatrixProduct<TLanes>.AddBlock(
                    alphas.Address(row) + from,
                    1,
                    stride,
                    messages!.Address(row + pass.Lanes),
                    Math.Min(Run, rows - row),
                    steps.Inner.Address(from),
                    alphas.Width,
                    stride
                );
            }
        }

        return total;
    }

    /// <summary>
    /// α[t, j] ∝ weight[t, j] · Σᵢ α[t - 1, i] · transition[i, j]. The sums divided out make up the total.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Forward<TLanes>(in Pass pass)
        where TLanes : struct, ILanes<TLanes>
    {
        var (transitions, alpha, lanes) = (pass.Transitions, alphas!, pass.Lanes);
        int width = alpha.Width;
        double* start = transitions.Weights.Address(transitions.Tags);
        double* stop = transitions.WeightsInto.Address(transitions.Tags);
        var total = new LogProduct();
        for (int step = 0; step <= pass.Steps; step++)
        {
            if (step == 0)
            {
                alpha.All[..(lanes * alpha.Stride)].Clear();
            }
            else if (step < pass.Steps)
            {
                Multiply<TLanes>(
                    alpha.Address((step - 1) * lanes),
                    transitions.Weights,
                    alpha.Address(step * lanes),
                    lanes
                );
            }

            for (int lane = 0; lane < pass.Sentences.Length && step <= pass.Sentences[lane].Length; lane++)
            {
                int cell = (step * lanes) + lane;
                double sum;
                if (step < pass.Sentences[lane].Length)
                {
                    double* row = alpha.Address(cell);
                    sum = Weigh<TLanes>(step == 0 ? start : row, pass.Weights(pass.Row(lane, step)), 1, row, width)
                        .Sum();
                    Scale<TLanes>(row, 1 / sum, row, width);
                }
                else
                {
                    sum = Weigh<TLanes>(alpha.Address(cell - lanes), stop, 1, betas!.Address(0), width).Sum();
                    if (step < pass.Steps)
                    {
                        alpha[cell].Clear();
                    }
                }

                scales[cell] = 1 / sum;
                total.Multiply(sum >= LeastScale ? sum : 0);
            }
        }

        return total.Log + (total.Factors * transitions.Shift);
    }

    /// <summary>
    /// β[t, i] = Σⱼ transition[i, j] · weight[t + 1, j] · β[t + 1, j] · scale[t + 1]. The posterior is α ∘ β.
    /// </summary>
    /// <returns>False if β overflowed, as it can for a tag that α all but rules out.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Backward<TLanes>(in Pass pass, Matrix posteriors, StepCounts? steps)
        where TLanes : struct, ILanes<TLanes>
    {
        var (transitions, alpha, beta, message, lanes) = (pass.Transitions, alphas!, betas!, messages!, pass.Lanes);
        int width = alpha.Width;
        double* stop = transitions.WeightsInto.Address(transitions.Tags);
        TLanes check = default;
        for (int step = pass.Steps - 1; step >= 0; step--)
        {
            if (step + 1 < pass.Steps)
            {
                Multiply<TLanes>(message.Address((step + 1) * lanes), transitions.WeightsInto, beta.Address(0), lanes);
            }

            for (int lane = 0; lane < lanes; lane++)
            {
                int cell = (step * lanes) + lane;
                int last = lane < pass.Sentences.Length ? pass.Sentences[lane].Length - 1 : -1;
                if (step > last)
                {
                    message[cell].Clear();
                    continue;
                }

                double* a = alpha.Address(cell);
                double* b = beta.Address(lane);
                if (step == last)
                {
                    Scale<TLanes>(stop, scales[cell + lanes], b, width);
                }

                int row = pass.Row(lane, step);
                Accumulate<TLanes>(a, b, posteriors.Address(row), width);
                check += Weigh<TLanes>(b, pass.Weights(row), scales[cell], message.Address(cell), width);
                if (steps is not null && step == 0)
                {
                    Accumulate<TLanes>(a, b, steps.Ends.Address(0), width);
                }

                if (steps is not null && step == last)
                {
                    Accumulate<TLanes>(a, b, steps.Ends.Address(1), width);
                }
            }
        }

        return double.IsFinite(check.Sum());
    }

    private readonly ref struct Pass(
        DenseTransitions transitions,
        Matrix weights,
        int[]? weightRows,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<Slice> sentences,
        int lanes
    )
    {
        private readonly ReadOnlySpan<int> rows = rows;

        public DenseTransitions Transitions => transitions;

        public ReadOnlySpan<Slice> Sentences { get; } = sentences;

        public int Lanes => lanes;

        public int Steps => Sentences[0].Length;

        public int Row(int lane, int step) => rows[Sentences[lane].Start + step];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double* Weights(int row) => weights.Address(weightRows is null ? row : weightRows[row]);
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

        public void Multiply(double factor)
        {
            Factors++;
            product *= factor;
            if (product is < LeastScale or > 1 / LeastScale)
            {
                (logs, product) = (Log, 1);
            }
        }
    }
}
