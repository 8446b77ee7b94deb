namespace Hmm.Inference;

/// <summary>Sentences of a like length in groups that advance together, with their tokens in that order.</summary>
/// <remarks>
/// The tokens of a word share a row of weights and of posteriors. A frequent word has many rows, so that no float
/// has to sum more than a few hundred tokens.
/// </remarks>
/// <param name="Rows">Each token's row: group after group, step after step, the longest sentence first.</param>
/// <param name="Groups">[group][step]: how many of its sentences have a token there. The last is 0.</param>
/// <param name="Words">[row]: its word.</param>
/// <param name="Uses">[row]: how many tokens have it.</param>
internal sealed record PackedSentences(int[] Rows, int[][] Groups, int[] Words, int[] Uses)
{
    /// <summary>The most sentences in a group.</summary>
    public const int Tracks = 16;

    private const int MaxUses = 512;

    public long Bytes => (4L * Rows.Length) + (8L * Words.Length) + Groups.Sum(group => 32 + (4L * group.Length));

    /// <param name="types">Each token's place among the words, in the order of the text.</param>
    public static PackedSentences Of(IEnumerable<Slice> sentences, int[] types, int[] words)
    {
        int[] counts = new int[words.Length];
        foreach (int type in types)
        {
            counts[type]++;
        }

        // Rows lie in the order of their words, so that the passes over the model's tables run forwards.
        long[] places = new long[words.Length]; // [type]: its next token's row, times MaxUses
        var (rowWords, uses) = (new List<int>(), new List<int>());
        foreach (int type in Enumerable.Range(0, words.Length).OrderBy(type => words[type]))
        {
            places[type] = (long)uses.Count * MaxUses;
            for (int rest = counts[type]; rest > 0; rest -= MaxUses)
            {
                rowWords.Add(words[type]);
                uses.Add(Math.Min(rest, MaxUses));
            }
        }

        var (rows, filled) = (new int[types.Length], 0);
        int[][] groups = [.. sentences.OrderByDescending(sentence => sentence.Length).Chunk(Tracks).Select(Pack)];
        return new PackedSentences(rows, groups, [.. rowWords], [.. uses]);

        int[] Pack(Slice[] group)
        {
            int[] live = new int[group[0].Length + 1];
            for (int step = 0; step < live.Length; step++)
            {
                for (int track = 0; track < group.Length && step < group[track].Length; live[step] = ++track)
                {
                    rows[filled++] = (int)(places[types[group[track].Start + step]]++ / MaxUses);
                }
            }

            return live;
        }
    }
}
