using System.Text;

namespace Hmm.Models.Recurrent;

/// <summary>Names the embeddings that add up to a word's: those of itself, its affixes, shape and classes.</summary>
/// <remarks>It is one thread's scratch memory. Model files hold the names, so they may never change.</remarks>
/// <param name="number">Gives a name's row, or -1.</param>
internal sealed class WordFeatures(WordVectors? vectors, Func<ReadOnlySpan<byte>, int> number)
{
    /// <summary>The first features name the word itself: in lower case, and as it is written.</summary>
    public const int Identities = 2;

    /// <summary>No word has more features.</summary>
    public const int MaxCount = 16 + (2 * WordVectors.MaxGrains);

    private const int LongestPrefix = 3;
    private const int LongestSuffix = 5;
    private const int LongestPattern = 6;

    private readonly VectorVocabulary.Finder? finder = vectors?.CreateFinder();
    private readonly ArrayBufferWriter<byte> lowered = new();
    private readonly ArrayBufferWriter<byte> name = new();
    private readonly int[] rows = new int[MaxCount];
    private int count;

    /// <summary>The row among the vectors of the word that was last described.</summary>
    public int VectorRow { get; private set; }

    /// <returns>The rows of a word whose accents are composed, some of them -1, until the next call.</returns>
    public ReadOnlySpan<int> Of(ReadOnlySpan<byte> word)
    {
        var lower = Spelling.Recase(word, 0, lowered);
        (count, rows[1]) = (0, -1);
        Add('w', lower);
        if (!lower.SequenceEqual(word))
        {
            Add('W', word);
        }

        count = Identities;
        AddAffixes(lower);
        Add('k', [(byte)Spelling.ShapeOf(word)]);
        AddPattern(word);
        if (finder is not null)
        {
            VectorRow = finder.Find(word);
            AddClasses('c', VectorRow);
            AddClasses('l', vectors!.Vocabulary.Words.Find(lower));
            int usual = finder.Usual(word);
            byte capitals = (byte)vectors.Capitals(usual >= 0 ? usual : VectorRow);
            Add('u', [capitals, (byte)(Spelling.StartsWithCapital(word) ? 1 : 0)]);
        }

        return rows.AsSpan(0, count);
    }

    private void AddAffixes(ReadOnlySpan<byte> lower)
    {
        for (int n = 1; n <= LongestPrefix && Spelling.Prefix(lower, n).Length < lower.Length; n++)
        {
            Add('p', Spelling.Prefix(lower, n));
        }

        for (int n = 1; n <= LongestSuffix && Spelling.Suffix(lower, n - 1).Length < lower.Length; n++)
        {
            Add('s', Spelling.Suffix(lower, n));
        }
    }

    /// <summary>The kinds of its characters, with runs of one kind cut to two: Oslo-2024 is Xxx-dd.</summary>
    private void AddPattern(ReadOnlySpan<byte> word)
    {
        Span<byte> pattern = stackalloc byte[LongestPattern];
        int length = 0;
        while (!word.IsEmpty && length < LongestPattern)
        {
            var rune = Spelling.Next(ref word);
            pattern[length] = (byte)(
                Rune.IsUpper(rune) ? 'X'
                : Rune.IsLetter(rune) ? 'x'
                : Rune.IsDigit(rune) ? 'd'
                : rune.IsAscii ? rune.Value
                : 0x80 + (int)Rune.GetUnicodeCategory(rune)
            );
            length += length < 2 || pattern[(length - 2)..length].ContainsAnyExcept(pattern[length]) ? 1 : 0;
        }

        Add('x', pattern[..length]);
    }

    private void AddClasses(char kind, int row)
    {
        for (int grain = 0; row >= 0 && grain < vectors!.Grains.Count; grain++)
        {
            int own = vectors.ClassOf(row, grain);
            Add(kind, [(byte)grain, (byte)own, (byte)(own >> 8)]);
        }
    }

    private void Add(char kind, ReadOnlySpan<byte> value)
    {
        var room = name.GetSpan(value.Length + 1);
        room[0] = (byte)kind;
        value.CopyTo(room[1..]);
        rows[count++] = number(room[..(value.Length + 1)]);
    }
}
