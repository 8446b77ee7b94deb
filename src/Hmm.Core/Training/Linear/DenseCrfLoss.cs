namespace Hmm.Training.Linear;

/// <summary>A CRF's loss, log Z less the right path's score, by the same kernel that Baum-Welch runs on.</summary>
internal sealed class DenseCrfLoss(TokenScores network) : LossPass(network)
{
    private readonly ScoredSentences lattice = new(network.Layout.Tags);
    private readonly float[] scores = new float[network.Layout.Width];

    public override double Sum(IEnumerable<Slice[]> groups, CancellationToken cancellation)
    {
        lattice.Begin(Network.Weights.AsSpan(0, Network.Layout.Agreement));
        double loss = 0;
        foreach (var group in groups)
        {
            cancellation.ThrowIfCancellationRequested();
            loss += Sum(group);
        }

        lattice.AddCounts(TransitionErrors);

        // Only weights far too large put a path out of the kernel's reach, and the optimiser then steps back.
        return double.IsFinite(loss) ? loss : double.PositiveInfinity;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sum(Slice[] group)
    {
        var tokens = Examples.Tokens[group[0].Start..group[^1].End];
        lattice.Reserve(tokens.Length);
        double loss = 0;
        for (int i = 0; i < tokens.Length; i++)
        {
            Network.Score(tokens[i], scores);
            loss += Math.Min(ScoredSentences.Range, lattice.Weigh(i, scores) - scores[tokens[i].Gold]);
        }

        loss += lattice.Sum(group);
        foreach (var sentence in group)
        {
            loss -= TakeGoldTransitions(sentence, stop: true);
        }

        for (int i = 0; i < tokens.Length; i++)
        {
            Network.Learn(tokens[i], lattice.Posteriors(i, Width));
        }

        return loss;
    }
}
