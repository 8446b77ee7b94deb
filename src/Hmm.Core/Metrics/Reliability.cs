namespace Hmm.Metrics;

/// <summary>Sorts tokens into ten bins by their largest marginal, to see if it means what it says.</summary>
internal sealed class Reliability
{
    public const int Bins = 10;

    private readonly (long Tokens, double Probability, long Right)[] sums = new (long, double, long)[Bins];

    /// <summary>The mean gap, by tokens, between a bin's probability and the share of it that is right.</summary>
    public static double? Error(IReadOnlyList<ReliabilityBin> bins) =>
        bins.Count == 0
            ? null
            : bins.Sum(bin => bin.Tokens * Math.Abs(bin.Probability - bin.Accuracy)) / bins.Sum(bin => bin.Tokens);

    public void Add(double probability, bool isRight)
    {
        ref var bin = ref sums[Math.Min(Bins - 1, (int)(probability * Bins))];
        bin = (bin.Tokens + 1, bin.Probability + probability, bin.Right + (isRight ? 1 : 0));
    }

    /// <summary>The bins that hold any token.</summary>
    public List<ReliabilityBin> Result() =>
        [
            .. from bin in sums
            where bin.Tokens > 0
            select new ReliabilityBin(bin.Tokens, bin.Probability / bin.Tokens, (double)bin.Right / bin.Tokens),
        ];
}
