namespace Hmm.Text;

/// <summary>The rows of a table of vectors: one for each word, then one for each class of shape and ending.</summary>
/// <param name="words">The words, the commonest first.</param>
/// <param name="endings">The classes of <see cref="WordFolding"/>.</param>
/// <param name="lowered">In lower case, each word whose commonest casing is another.</param>
/// <param name="usualRows">The row of that casing.</param>
internal sealed class VectorVocabulary(Vocabulary words, Vocabulary endings, Vocabulary lowered, int[] usualRows)
    : IPackable
{
    /// <summary>The most words that shape the classes. They are the rarest, since those are like unseen ones.</summary>
    private const int MaxRare = 50_000;

    public Vocabulary Words => words;

    public Vocabulary Endings => endings;

    public int Rows => words.Count + endings.Count;

    /// <summary>The first of the words that shape the classes.</summary>
    public int FirstRare => FirstRareOf(words);

    public static VectorVocabulary Of(Vocabulary words)
    {
        var (seen, lowered, endings) = (new Vocabulary(), new Vocabulary(), new Vocabulary());
        var scratch = new ArrayBufferWriter<byte>();
        List<int> usualRows = [];
        for (int row = 0; row < words.Count; row++)
        {
            var lower = Spelling.Recase(words[row], 0, scratch);
            if (seen.Count == seen.Add(lower) && !lower.SequenceEqual(words[row]))
            {
                lowered.Add(lower);
                usualRows.Add(row);
            }
        }

        int first = FirstRareOf(words);
        new WordFolding().AddClasses(endings, words, [.. Enumerable.Range(first, words.Count - first)]);
        return new VectorVocabulary(words, endings, lowered, [.. usualRows]);
    }

    public static VectorVocabulary Unpack(Unpacker unpacker)
    {
        var (words, endings) = (Vocabulary.Unpack(unpacker), Vocabulary.Unpack(unpacker));
        var lowered = Vocabulary.Unpack(unpacker);
        int[] usualRows = unpacker.Numbers(lowered.Count);
        bool inRange = words.Count > 0 && !usualRows.AsSpan().ContainsAnyExceptInRange(0, words.Count - 1);
        Unpacker.Require(inRange && endings.Find(WordFolding.AnyWord) >= 0, "vocabulary");
        return new VectorVocabulary(words, endings, lowered, usualRows);
    }

    public void Pack(Packer packer)
    {
        words.Pack(packer);
        endings.Pack(packer);
        lowered.Pack(packer);
        packer.Numbers(usualRows);
    }

    /// <summary>Whether a row is a word's, and not that of a class which stands in for one.</summary>
    public bool IsWord(int row) => row < words.Count;

    /// <summary>A row's word, or its class in angle brackets.</summary>
    public string Name(int row) => ClassEntry.Show(IsWord(row) ? words[row] : endings[row - words.Count]);

    private static int FirstRareOf(Vocabulary words) => Math.Max(words.Count / 4, words.Count - MaxRare);

    private int RowOfLower(ReadOnlySpan<byte> lower) =>
        lowered.Find(lower) is >= 0 and int cased ? usualRows[cased] : words.Find(lower);

    /// <summary>Finds a row for any word whose accents are composed. It is one thread's scratch memory.</summary>
    internal sealed class Finder(VectorVocabulary vocabulary)
    {
        private readonly WordFolding folding = new();
        private readonly ArrayBufferWriter<byte> scratch = new();

        /// <summary>The word's own row; or else that of its commonest casing; or else that of its class.</summary>
        public int Find(ReadOnlySpan<byte> word) =>
            FindWord(word) is >= 0 and int row ? row : vocabulary.Words.Count + Ending(word);

        /// <returns>The same, but -1 in place of a class.</returns>
        public int FindWord(ReadOnlySpan<byte> word) =>
            vocabulary.Words.Find(word) is >= 0 and int own ? own : Usual(word);

        /// <returns>The row of the word's commonest casing, in its own typography or a plain one; or -1.</returns>
        public int Usual(ReadOnlySpan<byte> word)
        {
            var lower = Spelling.Recase(word, 0, scratch);
            int row = vocabulary.RowOfLower(lower);
            return row < 0 && KnownSpellings.MayHaveAnother(lower)
                ? vocabulary.RowOfLower(Typography.Plain(lower))
                : row;
        }

        /// <summary>The word's class among the <see cref="Endings"/>.</summary>
        public int Ending(ReadOnlySpan<byte> word) => folding.Find(vocabulary.Endings, word);
    }
}
