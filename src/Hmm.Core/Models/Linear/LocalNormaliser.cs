namespace Hmm.Models.Linear;

/// <summary>Makes each move into a token a probability, as a MEMM has it.</summary>
/// <remarks>A move's normaliser depends only on the tag that it leaves, so it is charged to that tag.</remarks>
internal static class LocalNormaliser
{
    /// <param name="isFirst">Whether the position starts its sentence. Its own tags are then charged.</param>
    /// <param name="rivals">The tags that share the probability, with their scores.</param>
    /// <param name="scale">What the lattice's scores have been multiplied by, unlike the rivals' and the moves'.</param>
    /// <param name="terms">Room for a number for each rival.</param>
    public static void Charge(
        SparseLattice lattice,
        int position,
        bool isFirst,
        ReadOnlySpan<Candidate> rivals,
        Transitions moves,
        double scale,
        Span<double> terms
    )
    {
        var (total, isKnown) = (0.0, false);
        foreach (ref var charged in lattice[isFirst ? position : position - 1])
        {
            double[] row = moves.Row(isFirst ? moves.Boundary : charged.Tag);
            for (int i = 0; i < rivals.Length && !isKnown; i++)
            {
                terms[i] = row[rivals[i].Tag] + rivals[i].Score;
            }

            (total, isKnown) = (isKnown ? total : Distribution.LogSumExp(terms[..rivals.Length]), isFirst);
            charged = charged with { Score = charged.Score - (scale * total) };
        }
    }
}
