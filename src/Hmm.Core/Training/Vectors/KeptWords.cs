namespace Hmm.Training.Vectors;

/// <summary>The words that are to get vectors, the commonest first.</summary>
/// <param name="Counts">Each one's tokens.</param>
/// <param name="Capitals">Each one's level of <see cref="WordVectors.Capitals"/>.</param>
internal sealed record KeptWords(VectorVocabulary Vocabulary, long[] Counts, byte[] Capitals) : IPackable
{
    /// <summary>The tokens that a word needs, unless the text is so small that all its words are rare.</summary>
    private const int MinCount = 2;

    private const int SmallText = 1000;

    /// <summary>The tokens inside sentences that a word's rarer casing needs for a vector of its own.</summary>
    private const int MinCasingCount = 20;

    /// <summary>Gathers the casings of each word under the commonest, but for those that can stand alone.</summary>
    public static KeptWords Choose(FrequentWords text, int most)
    {
        var (lowered, scratch) = (new Vocabulary(), new ArrayBufferWriter<byte>());
        var (words, counts) = (text.Words, text.Counts);
        var rows = Enumerable
            .Range(0, words.Count)
            .OrderByDescending(word => counts[word].Inside)
            .GroupBy(word => lowered.Add(Spelling.Recase(words[word], 0, scratch)))
            .SelectMany(casings => RowsOf([.. casings], text))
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

    /// <param name="casings">The spellings of one word, the commonest inside sentences first.</param>
    private static IEnumerable<Row> RowsOf(int[] casings, FrequentWords text)
    {
        double inside = casings.Sum(word => text.Counts[word].Inside);
        double capitalised = casings.Where(HasCapital).Sum(word => text.Counts[word].Inside);
        byte level = WordVectors.LevelOf(inside > 0 ? capitalised / inside : 0.5);
        Row[] others =
        [
            .. from word in casings.Skip(1)
            where text.Counts[word].Inside >= MinCasingCount
            select new Row(word, text.Counts[word].Inside, level),
        ];
        long rest = casings.Sum(word => text.Counts[word].All) - others.Sum(row => row.Count);
        return others.Prepend(new Row(casings[0], rest, level));

        bool HasCapital(int word) => Spelling.StartsWithCapital(text.Words[word]);
    }

    private readonly record struct Row(int Word, long Count, byte Capitals);
}
