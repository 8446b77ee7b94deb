namespace Hmm.Inference;

/// <summary>Forward-backward on dense scores, in scaled probabilities, for sentences that advance together.</summary>
/// <remarks>
/// With several sentences a step is a matrix product, which reads the transitions once for all of them. The buffers
/// have a row for each step and track, on which one sentence runs. The rows past a sentence's end are zero.
/// </remarks>
internal sealed class DenseForwardBackward
{
    /// <summary>Sentences longer than this go one by one, so that the buffers stay small.</summary>
    public const int LongestTogether = 2048;

    private static readonly int[] Zeros = new int[Matrix.Block];

    private readonly double[] sums = new double[Matrix.Block]; // [track]
    private Matrix? alphas; // [step, track]: P(tag, token | the tokens before)
    private Matrix? messages; // [step, track]: weight · β · scale, which the step passes back to the one before
    private Matrix? betas; // [track], and last a row of ones
    private double[] scales = []; // [step, track]. The step after a sentence has the stop's.
    private double[] runSums = []; // [step, track]
    private int[] weightRows = []; // [step, track]
    private int[] posteriorRows = [];
    private int tracks;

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

    /// <summary>Adds the posteriors of up to <see cref="Matrix.Block"/> sentences, which come longest first.</summary>
    /// <returns>The log of the total weight of all paths of them all; not finite if one has no path.</returns>
    public double Run(
        DenseTransitions transitions,
        in TokenWeights tokens,
        ReadOnlySpan<Slice> sentences,
        DenseTransitionCounts? counts,
        WindowEdges? edges = null
    )
    {
        Lay(tokens, sentences, transitions.Tags, reversed: false);
        double total = Forward(transitions, tokens.Weights, sentences, edges);
        if (!double.IsFinite(total) || !Backward(transitions, tokens, sentences, counts, edges))
        {
            return double.NegativeInfinity;
        }

        // ξ[i, j] ∝ Σₜ α[t, i] · message[t + 1, j]: one product over every step of every sentence.
        if (counts is not null)
        {
            int steps = sentences[0].Length - 1;
            alphas!.From(0).AddTransposedProduct(messages!.From(tracks), steps * tracks, counts.Inner);
        }

        GC.KeepAlive(transitions);
        GC.KeepAlive(tokens.Weights);
        GC.KeepAlive(tokens.Posteriors);
        GC.KeepAlive(edges);
        return tokens.LogScale + total;
    }

    /// <summary>Runs the forward pass alone, for <see cref="Last"/> to read.</summary>
    /// <param name="reversed">Whether to go from each window's last token to its first.</param>
    /// <returns>False if a window has no path.</returns>
    public bool Sweep(
        DenseTransitions transitions,
        in TokenWeights tokens,
        ReadOnlySpan<Slice> windows,
        WindowEdges edges,
        bool reversed
    )
    {
        Lay(tokens, windows, transitions.Tags, reversed);
        double total = Forward(reversed ? transitions.Reversed : transitions, tokens.Weights, windows, edges);
        GC.KeepAlive(transitions);
        GC.KeepAlive(tokens.Weights);
        GC.KeepAlive(edges);
        return double.IsFinite(total);
    }

    /// <summary>α at the last step of a track, up to a factor.</summary>
    public ReadOnlySpan<double> Last(int track, int steps) => alphas![((steps - 1) * tracks) + track];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Lay(TokenWeights tokens, ReadOnlySpan<Slice> sentences, int tags, bool reversed)
    {
        tracks = sentences.Length == 1 ? 1 : Matrix.Block;
        int cells = sentences[0].Length * tracks;
        Matrix.Reserve(ref alphas, cells, tags);
        Matrix.Reserve(ref messages, cells, tags);
        Matrix.Reserve(ref betas, Matrix.Block + 1, tags)[Matrix.Block].Fill(1);
        Buffers.Grow(ref scales, cells + tracks);
        Buffers.Grow(ref weightRows, cells + tracks);
        Buffers.Grow(ref posteriorRows, cells + tracks);
        scales.AsSpan(0, tracks).Fill(1);

        // A step at a time, so that the waits for the sentences' tokens overlap.
        var (weights, posteriors, isLocal) = (weightRows, posteriorRows, tokens.IsLocal);
        for (int step = 0, cell = 0; cell < cells; step++, cell += tracks)
        {
            for (int track = 0, before = 0; track < sentences.Length && step < sentences[track].Length; track++)
            {
                var (first, length) = sentences[track];
                int token = (isLocal ? before : first) + (reversed ? length - 1 - step : step);
                before += length;
                (weights[cell + track], posteriors[cell + track]) = (tokens.WeightRow(token), tokens.Rows[token]);
            }
        }
    }

    /// <summary>α[t, j] = weight[t, j] · scale[t] · Σᵢ α[t - 1, i] · transition[i, j].</summary>
    /// <remarks>
    /// scale[t] = 1 / Σᵢ α[t - 1, i], so those sums make up the total. Dividing a step late saves a pass over the row.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Forward(
        DenseTransitions transitions,
        Matrix table,
        ReadOnlySpan<Slice> sentences,
        WindowEdges? edges
    )
    {
        var (weights, run) = (table.From(0), NarrowRun(sentences));
        var starts = edges?.Starts.From(0) ?? transitions.Weights.From(transitions.Tags).Repeated;
        var stops = edges?.Stops.From(0) ?? transitions.WeightsInto.From(transitions.Tags).Repeated;
        var total = new LogProduct();
        for (int step = 0, live = sentences.Length, cell = 0; live > 0; step++, cell += tracks)
        {
            if (cell == run.Start)
            {
                Buffers.Grow(ref runSums, run.End);
                NarrowSteps.Forward(new(transitions.Weights, table, weightRows, scales), alphas!, run, runSums);
                total.Multiply(runSums.AsSpan(run.Start, run.Length));
                (step, cell) = (run.End / tracks, run.End);
            }

            var alpha = alphas!.From(cell);
            if (step > 0)
            {
                alpha.SetProduct(alpha.From(-tracks), tracks, transitions.Weights);
            }

            alpha.From(live).Clear(tracks - live);
            var rows = new Picks(weightRows.AsSpan(cell, live), weightRows.AsSpan(cell + tracks, live));
            alpha.SetWeighted(in step > 0 ? ref alpha : ref starts, weights, rows, scales.AsSpan(cell), sums);
            var next = scales.AsSpan(cell + tracks, live);
            for (int track = 0; track < next.Length; track++)
            {
                next[track] = 1 / sums[track];
                total.Multiply(sums[track]);
            }

            for (; live > 0 && sentences[live - 1].Length == step + 1; live--)
            {
                var scale = scales.AsSpan(cell + tracks + live - 1);
                betas!.From(0).SetWeighted(alpha.From(live - 1), stops.From(live - 1), FirstRow(1), scale, sums);
                scale[0] /= sums[0];
                total.Multiply(sums[0]);
            }
        }

        return total.Log + (total.Factors * transitions.Shift);
    }

    /// <summary>β[t, i] = Σⱼ transition[i, j] · message[t + 1, j]. The posterior is α ∘ β.</summary>
    /// <returns>False if β overflowed, as it can for a tag that α all but rules out.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Backward(
        DenseTransitions transitions,
        in TokenWeights tokens,
        ReadOnlySpan<Slice> sentences,
        DenseTransitionCounts? counts,
        WindowEdges? edges
    )
    {
        var (beta, weights, posteriors) = (betas!.From(0), tokens.Weights.From(0), tokens.Posteriors.From(0));
        var stops = edges?.Stops.From(0) ?? transitions.WeightsInto.From(transitions.Tags).Repeated;
        var ones = beta.From(Matrix.Block);
        var run = NarrowRun(sentences);
        for (int step = sentences[0].Length - 1, live = 0, cell = step * tracks; step >= 0; step--, cell -= tracks)
        {
            if (cell + tracks == run.End)
            {
                var tables = new StepTables(transitions.WeightsInto, tokens.Weights, weightRows, scales);
                NarrowSteps.Backward(tables, (alphas!, messages!, betas), run, (tokens.Posteriors, posteriorRows));
                (step, cell) = (0, 0);
            }

            var (alpha, message) = (alphas!.From(cell), messages!.From(cell));
            if (live > 0)
            {
                beta.SetProduct(message.From(tracks), tracks, transitions.WeightsInto);
            }

            for (; live < sentences.Length && sentences[live].Length > step; live++)
            {
                var scale = scales.AsSpan(cell + tracks + live);
                beta.From(live).SetWeighted(stops.From(live), ones, FirstRow(1), scale, default);
                counts?.Ends.From(1).AddWeighted(FirstRow(1), alpha.From(live), beta.From(live));
            }

            // The posteriors come last, so that the next step's are fetched during its product.
            message.From(live).Clear(tracks - live);
            var rows = new Picks(weightRows.AsSpan(cell, live));
            message.SetWeighted(beta, weights, rows, scales.AsSpan(cell), step > 0 ? default : sums);
            var earlier = posteriorRows.AsSpan(Math.Max(0, cell - tracks), live);
            posteriors.AddWeighted(new Picks(posteriorRows.AsSpan(cell, live), earlier), alpha, beta);
        }

        counts?.Ends.From(0).AddWeighted(FirstRow(sentences.Length), alphas!.From(0), beta);

        // Whatever overflowed on the way has been passed back to here.
        return double.IsFinite(Distribution.Sum(sums.AsSpan(0, sentences.Length)));
    }

    /// <summary>With few tags, the cells of the steps at which no track starts, ends or is idle.</summary>
    private Slice NarrowRun(ReadOnlySpan<Slice> sentences) =>
        alphas!.Width == Matrix.Block && sentences.Length == Matrix.Block && sentences[^1].Length > 2
            ? new Slice(tracks, (sentences[^1].Length - 2) * tracks)
            : new Slice(-1, 0);

    private static Picks FirstRow(int times) => new(Zeros.AsSpan(0, times));
}
