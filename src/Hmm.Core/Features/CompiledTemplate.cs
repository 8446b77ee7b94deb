namespace Hmm.Features;

/// <summary>A template, ready to read a table that has a row of values for each token or word.</summary>
/// <param name="A">How far its first atom's value is from the start of the row.</param>
/// <param name="B">The same for its second. An atom that it lacks reads a column of zeros.</param>
/// <param name="C">The same for its third.</param>
internal readonly record struct CompiledTemplate(int Template, int A, int B, int C)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FeatureKey Key(ReadOnlySpan<int> table, int row) =>
        new(Template, table[row + A], table[row + B], table[row + C]);

    /// <summary>Queues the features of some templates at one row, for the scores at some place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Queue(
        CompiledTemplate[] templates,
        ReadOnlySpan<int> table,
        int row,
        GatherQueue queue,
        int scores
    )
    {
        var room = queue.Open(templates.Length, scores);
        for (int i = 0; i < templates.Length; i++)
        {
            room.Set(i, templates[i].Key(table, row).Fingerprint);
        }
    }
}
