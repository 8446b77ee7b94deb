namespace Hmm.Training.Vectors;

/// <summary>The words that are to get vectors, the commonest first.</summary>
/// <param name="Counts">Each one's tokens.</param>
/// <param name="Capitals">Each one's level of <see cref="WordVectors.Capitals"/>.</param>
internal sealed record KeptWords(VectorVocabulary Vocabulary, long[] Counts, byte[] Capitals) : IPackable
{
    /// <summary>The tokens that a word needs, unless the text is so small that all its words are rare.</summary>
    private const int MinCount = 2;

    private const int SmallText = 1000;

    /// <summary>Gathers the casings of each word under the one that is commonest inside sentences.</summary>
    public static KeptWords Choose(FrequentWords text, int most)
    {
        var (lowered, scratch) = (new Vocabulary(), new ArrayBufferWriter<byte>());
        var (words, counts) = (text.Words, text.Counts);
        var rows = Enumerable
            .Range(0, words.Count)
            .OrderByDescending(word => counts[word].Inside)
            .GroupBy(word => lowered.Add(Spelling.Recase(words[word], 0, scratch)))
            .Select(casings => RowOf([.. casings], text))
            .Where(row => row.Count >= MinCount || words.Count < SmallText)
            .OrderByDescending(row => row.Count)
            .Take(most)
            .ToList();
        var kept = new Vocabulary();
        rows.ForEach(row => kept.Add(words[row.Word]));
        return kept.Count > 0
            ? new(VectorVocabulary.Of(kept), [.. rows.Select(row => row.Count)], [.. rows.Select(row => row.Capitals)])
            : throw new HmmException("No word of the text comes twice. Give more text, or check its `format`.");
    }

    public static KeptWords Unpack(Unpacker unpacker) =>
        new(VectorVocabulary.Unpack(unpacker), unpacker.Array<long>(), unpacker.Array<byte>());

    public void Pack(Packer packer)
    {
        Vocabulary.Pack(packer);
        packer.Array<long>(Counts);
        packer.Array<byte>(Capitals);
    }

    /// <param name="casings">The spellings of one word, the commonest first.</param>
    private static Row RowOf(int[] casings, FrequentWords text)
    {
        var (all, inside, capitalised) = (0L, 0.0, 0.0);
        foreach (int word in casings)
        {
            (all, inside) = (all + text.Counts[word].All, inside + text.Counts[word].Inside);
            capitalised += Spelling.StartsWithCapital(text.Words[word]) ? text.Counts[word].Inside : 0;
        }

        return new Row(casings[0], all, WordVectors.LevelOf(inside > 0 ? capitalised / inside : 0.5));
    }

    private readonly record struct Row(int Word, long Count, byte Capitals);
}
