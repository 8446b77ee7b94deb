namespace Hmm.Training.Linear;

/// <summary>The groups of sentences that a stochastic pass takes one at a time, with the long ones in pieces.</summary>
/// <remarks>
/// A group's errors are all found before any of its steps is taken, so a large group corrects one mistake many times
/// over, and the weights diverge. The rounds that follow see the sentences whole again.
/// </remarks>
internal static class StepGroups
{
    private const int PieceTokens = 32;

    /// <summary>Where most sentences are short, the few groups of up to this many tokens do no harm.</summary>
    private const int LargestRare = 1000;

    /// <param name="count">How many of the examples' groups are to be learnt.</param>
    public static Slice[][] Of(Examples examples, int count)
    {
        bool areShort = examples.Tokens.Length <= PieceTokens * examples.Groups.Sum(group => (long)group.Length);
        int largest = areShort ? LargestRare : Matrix.Block * PieceTokens;
        List<Slice[]> groups = [];
        foreach (var group in examples.Groups.Take(count))
        {
            groups.AddRange(group[^1].End - group[0].Start <= largest ? [group] : group.SelectMany(InPieces));
        }

        return [.. groups];
    }

    private static IEnumerable<Slice[]> InPieces(Slice sentence) =>
        Enumerable
            .Range(0, (sentence.Length + PieceTokens - 1) / PieceTokens)
            .Select(piece => sentence.Start + (piece * PieceTokens))
            .Select(start => Slice.Between(start, Math.Min(sentence.End, start + PieceTokens)))
            .Chunk(Matrix.Block);
}
