namespace Hmm.Tagging;

/// <summary>Sums over the paths of one long sentence with dense scores, which it reads a window at a time.</summary>
/// <param name="tags">How many tags the states of <paramref name="transitions"/> add up to.</param>
/// <param name="score">Gives the scores of some positions: a table by state, and the first one's row in it.</param>
internal sealed class WindowedMarginals(
    DenseTransitions transitions,
    int tags,
    int length,
    Func<Slice, (Matrix Table, int Row)> score
) : ITokenWeigher
{
    private readonly WindowedForwardBackward windows = WindowedForwardBackward.Over(transitions, [new(0, length)]);
    private readonly WeightBuffers buffers = new(transitions.Tags);
    private double[] marginals = []; // [token of the latest windows, tag]

    /// <summary>The log of the sum; not finite if there is no path that scaled probabilities can hold.</summary>
    public double LogTotal() => windows.Run(new(), this, null, CancellationToken.None);

    /// <summary>The marginals as [position, tag], a piece at a time. Each is valid until the next.</summary>
    /// <remarks>They end early where <see cref="LogTotal"/> would not be finite.</remarks>
    public IEnumerable<(Slice Positions, ReadOnlyMemory<double> Marginals)> Pieces() =>
        windows
            .Steps(new(), this, null, CancellationToken.None)
            .TakeWhile(step => double.IsFinite(step.Log))
            .Select(step => (step.Tokens, (ReadOnlyMemory<double>)marginals.AsMemory(0, step.Tokens.Length * tags)));

    public TokenWeights Weigh(ReadOnlySpan<Slice> sentences)
    {
        buffers.Reset(sentences);
        var (weights, stride) = (buffers.Scores, buffers.Scores.Stride);
        for (int s = 0, first = 0; s < sentences.Length; first += sentences[s++].Length)
        {
            var (table, row) = score(sentences[s]);
            table.All.Slice(row * stride, sentences[s].Length * stride).CopyTo(weights.All[(first * stride)..]);
        }

        return buffers.Exponentiate();
    }

    public void Take(ReadOnlySpan<Slice> sentences)
    {
        var (start, row) = (sentences.ToArray().Min(window => window.Start), 0);
        Buffers.Grow(ref marginals, (long)buffers.Count * tags);
        foreach (var window in sentences)
        {
            for (int position = window.Start; position < window.End; position++)
            {
                Chains.ToTags(buffers.Posteriors[row++], marginals.AsSpan((position - start) * tags, tags));
            }
        }
    }
}
