namespace Hmm.Tagging;

/// <summary>Turns what was found of states into the same of tags, each of which is so many states.</summary>
internal static class Chains
{
    public static void ToTags(Span<int> path, int statesPerTag)
    {
        for (int i = 0; i < path.Length && statesPerTag > 1; i++)
        {
            path[i] /= statesPerTag;
        }
    }

    /// <summary>A tag's probability is the sum of its states'.</summary>
    public static void ToTags(ReadOnlySpan<double> states, Span<double> tags)
    {
        int each = states.Length / tags.Length;
        for (int tag = 0; tag < tags.Length; tag++)
        {
            tags[tag] = Distribution.Sum(states.Slice(tag * each, each));
        }
    }
}
