namespace Hmm.Text;

/// <summary>
/// Folds rare and unknown words into classes by shape and ending, which a model then emits like words.
/// </summary>
internal sealed class WordFolding
{
    /// <summary>The class of a word that fits no other. A vocabulary that has it can find any word.</summary>
    public static readonly byte[] AnyWord = ClassEntry.Named("unknown");

    private const int LongestSuffix = 3;

    /// <summary>How many different rare words must share a class for it to be kept.</summary>
    private const int MinMembers = 15;

    private readonly ArrayBufferWriter<byte> lower = new();
    private readonly ArrayBufferWriter<byte> entry = new();

    /// <summary>Adds to <paramref name="entries"/> the classes that enough of the rare words fall into.</summary>
    public void AddClasses(Vocabulary entries, Vocabulary words, List<int> rare)
    {
        for (int suffix = LongestSuffix; suffix >= 0; suffix--)
        {
            var classes = new Vocabulary();
            int[] classOf = [.. rare.Select(word => classes.Add(Class(words[word], suffix)))];
            int[] members = new int[classes.Count];
            Array.ForEach(classOf, id => members[id]++);
            foreach (int id in Enumerable.Range(0, classes.Count).Where(id => members[id] >= MinMembers))
            {
                entries.Add(classes[id]);
            }

            rare = [.. rare.Where((_, i) => members[classOf[i]] < MinMembers)];
        }

        entries.Add(AnyWord);
    }

    /// <summary>
    /// The word's own entry, or else that of its narrowest class; -1 in a vocabulary without classes.
    /// </summary>
    public int Find(Vocabulary entries, ReadOnlySpan<byte> word)
    {
        int id = entries.Find(word);
        for (int suffix = LongestSuffix; id < 0 && suffix >= 0; suffix--)
        {
            id = entries.Find(Class(word, suffix));
        }

        return id >= 0 ? id : entries.Find(AnyWord);
    }

    public int[] FindAll(Vocabulary entries, Vocabulary words) =>
        [.. Enumerable.Range(0, words.Count).Select(word => Find(entries, words[word]))];

    private ReadOnlySpan<byte> Class(ReadOnlySpan<byte> word, int suffix)
    {
        var shape = Spelling.ShapeOf(word);
        entry.ResetWrittenCount();
        entry.Write(AnyWord);
        entry.Write(" "u8);
        entry.Write(Spelling.NameOf(shape));
        if (suffix > 0 && shape is Shape.Lower or Shape.Capitalised or Shape.Hyphenated)
        {
            entry.Write(" -"u8);
            entry.Write(Spelling.Suffix(Spelling.Recase(word, 0, lower), suffix));
        }

        return entry.WrittenSpan;
    }
}
