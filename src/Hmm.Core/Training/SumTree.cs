namespace Hmm.Training;

/// <summary>The one order in which shards' statistics are added: a tree of runs of neighbours.</summary>
/// <remarks>
/// Sums of doubles depend on their order, so every runner keeps to this one, whatever finishes first.
/// </remarks>
internal static class SumTree
{
    /// <summary>How many statistics one node adds up, from left to right.</summary>
    public const int FanIn = 32;

    /// <summary>How many sums there are on the level above one of <paramref name="count"/>.</summary>
    public static int Above(int count) => (count + FanIn - 1) / FanIn;

    /// <summary>
    /// Adds <paramref name="count"/> statistics as they come, holding one sum for each level of the tree.
    /// </summary>
    public static Statistics Sum(IEnumerable<Statistics> parts, int count)
    {
        do
        {
            (parts, count) = (SumRuns(parts), Above(count));
        } while (count > 1);
        return parts.Single();
    }

    private static IEnumerable<Statistics> SumRuns(IEnumerable<Statistics> parts)
    {
        Statistics? sum = null;
        int added = 0;
        foreach (var part in parts)
        {
            sum?.Add(part);
            sum ??= part;
            if (++added % FanIn == 0)
            {
                yield return sum;
                sum = null;
            }
        }

        if (sum is not null)
        {
            yield return sum;
        }
    }
}
