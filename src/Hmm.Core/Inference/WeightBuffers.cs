namespace Hmm.Inference;

/// <summary>Turns the log scores of the tokens at hand into weights, and has room for their posteriors.</summary>
internal sealed class WeightBuffers(int tags)
{
    private Matrix? scores;
    private Matrix? posteriors;
    private int[] rows = [];

    /// <summary>How many tokens are at hand.</summary>
    public int Count { get; private set; }

    /// <summary>[token, tag], to be filled. It has a few rows to spare, for a matrix product's last tile.</summary>
    public Matrix Scores => scores!;

    public Matrix Posteriors => posteriors!;

    /// <summary>Makes room for the tokens of some sentences, one after another.</summary>
    public void Reset(ReadOnlySpan<Slice> sentences)
    {
        Count = 0;
        foreach (var sentence in sentences)
        {
            Count += sentence.Length;
        }

        Matrix.Reserve(ref scores, Count + Matrix.Block, tags);
        Matrix.Reserve(ref posteriors, Count, tags);
        rows = rows.Length >= Count ? rows : [.. Enumerable.Range(0, Scores.Rows)];
    }

    /// <summary>Replaces each score by exp(score - its token's best), and clears the posteriors.</summary>
    public TokenWeights Exponentiate()
    {
        double shift = 0;
        for (int row = 0; row < Count; row++)
        {
            shift += Exponentials.Relative(Scores.Padded(row), tags);
        }

        Posteriors.From(0).Clear(Count);
        return new TokenWeights(Scores, Posteriors, rows, shift) { IsLocal = true };
    }
}
