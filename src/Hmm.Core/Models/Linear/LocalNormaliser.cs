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
        // The rivals may be the very tags that are charged, so the start's total is found before any is changed.
        double ofStart = isFirst ? LogTotal(moves.Row(moves.Boundary), rivals, terms) : 0;
        foreach (ref var charged in lattice[isFirst ? position : position - 1])
        {
            double total = isFirst ? ofStart : LogTotal(moves.Row(charged.Tag), rivals, terms);
            charged = charged with { Score = charged.Score - (scale * total) };
        }
    }

    private static double LogTotal(double[] moves, ReadOnlySpan<Candidate> rivals, Span<double> terms)
    {
        for (int i = 0; i < rivals.Length; i++)
        {
            terms[i] = moves[rivals[i].Tag] + rivals[i].Score;
        }

        return Distribution.LogSumExp(terms[..rivals.Length]);
    }
}
