namespace Hmm.Models.Linear;

/// <summary>
/// Two states for each span tag, of which the second ends its span, so that a CRF learns BIOES whatever its user writes.
/// </summary>
/// <remarks>The tags of a sentence allow just one path of states. O never takes its second.</remarks>
internal sealed class SpanStates(TagSet tags)
{
    public const int Each = 2;

    private readonly SpanTag[] roles = tags.Roles;

    public static bool Suit(TagSet tags) =>
        tags.Scheme is SpanScheme.Bio or SpanScheme.Iob1 or SpanScheme.Io
        && Each * tags.Count <= LinearModel.MaxTagsForAll;

    /// <summary>Turns the tags of a sentence into its states.</summary>
    public void Refine(Span<int> path)
    {
        for (int i = 0; i < path.Length; i++)
        {
            path[i] = StateBefore(path[i], i + 1 < path.Length ? path[i + 1] : tags.Count);
        }
    }

    /// <summary>Whether one state may follow another. Either may be the boundary.</summary>
    public bool MayFollow(int previous, int state) =>
        tags.MayFollow(previous / Each, state / Each)
        && (previous == Each * tags.Count || previous == StateBefore(previous / Each, state / Each));

    /// <summary>The states that a tag, or the boundary, can take.</summary>
    public IEnumerable<int> Of(int tag) => Enumerable.Range(Each * tag, roles[tag].Role == 'O' ? 1 : Each);

    /// <summary>The state that a tag takes before another. Either may be the boundary.</summary>
    public int StateBefore(int tag, int next) =>
        (Each * tag) + (roles[tag].Role == 'O' || roles[next].Continues(roles[tag]) ? 0 : 1);
}
