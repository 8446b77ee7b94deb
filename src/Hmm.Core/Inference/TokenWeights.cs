namespace Hmm.Inference;

/// <summary>Where forward-backward reads the weights of some tokens, and adds their posteriors.</summary>
/// <param name="Weights">Rows of a weight for each tag: an emission probability, or the exponential of a score.</param>
/// <param name="Posteriors">Rows to add to.</param>
/// <param name="Rows">Each token's row in both.</param>
/// <param name="LogScale">The log of what the tokens' weights were divided by between them.</param>
/// <param name="WeightRows">Where each row is among the weights, if those are laid out differently.</param>
internal readonly record struct TokenWeights(
    Matrix Weights,
    Matrix Posteriors,
    int[] Rows,
    double LogScale = 0,
    int[]? WeightRows = null
)
{
    /// <summary>Whether <see cref="Rows"/> lists only the tokens at hand, one sentence after another.</summary>
    public bool IsLocal { get; init; }

    public int WeightRow(int token) => WeightRows is null ? Rows[token] : WeightRows[Rows[token]];
}

/// <summary>Gives forward-backward the weights of some stretches of tokens, and takes their posteriors.</summary>
internal interface ITokenWeigher
{
    TokenWeights Weigh(ReadOnlySpan<Slice> sentences);

    /// <summary>Tells it that the posteriors of the stretches that it weighed last have been added.</summary>
    void Take(ReadOnlySpan<Slice> sentences);
}

/// <summary>What stands for the start and the stop of windows that are cut out of longer sentences.</summary>
/// <param name="Starts">[track, tag]: the weight of all paths into the window's first token.</param>
/// <param name="Stops">[track, tag]: that of all paths on from its last.</param>
internal sealed record WindowEdges(Matrix Starts, Matrix Stops);
