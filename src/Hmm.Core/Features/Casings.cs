using System.Text;

namespace Hmm.Features;

/// <summary>How a sentence is written if its case says nothing about any one word.</summary>
internal enum Casing
{
    Lower,
    Upper,
    Title,
}

/// <summary>What a word shows of the case of its sentence.</summary>
[Flags]
internal enum Cases : byte
{
    None = 0,
    HasSmall = 1,
    HasCapital = 2,
    StartsSmall = 4,
    StartsCapital = 8,

    /// <summary>Of letters alone, perhaps with hyphens.</summary>
    IsSmallWord = 16,
    IsCapitalWord = 32,
}

/// <summary>The ways in which a word may have been written before its case was lost.</summary>
internal sealed class Casings
{
    /// <summary>Fewer words with capitals than this are as likely a name as a title.</summary>
    private const int ShortestTitle = 4;

    /// <summary>A word that was seen up to this often may yet have another casing.</summary>
    private const double Rare = 10;

    /// <summary>That of a casing that was never seen, in tokens.</summary>
    private const double UnseenWeight = 0.1;

    private readonly ArrayBufferWriter<byte>[] texts = [new(), new(), new()];
    private readonly double[] seen = new double[3];

    /// <summary>In lower case, with a capital, and in capitals, as far as those differ.</summary>
    public int Count { get; private set; }

    /// <summary>How often the word was seen in any of them.</summary>
    public double Seen => seen[0] + seen[1] + seen[2];

    /// <summary>The one that was seen most.</summary>
    public ReadOnlySpan<byte> Usual => this[Distribution.Mode(seen)];

    public ReadOnlySpan<byte> this[int casing] => texts[casing].WrittenSpan;

    public static Cases Of(ReadOnlySpan<byte> word)
    {
        var cases = Spelling.ShapeOf(word) switch
        {
            Shape.Lower or Shape.Hyphenated => Cases.IsSmallWord,
            Shape.Capitalised or Shape.CapitalisedHyphenated or Shape.Upper => Cases.IsCapitalWord,
            _ => Cases.None,
        };
        for (bool first = true; !word.IsEmpty; first = false)
        {
            var rune = Spelling.Next(ref word);
            cases |=
                Rune.IsUpper(rune) ? Cases.HasCapital | (first ? Cases.StartsCapital : 0)
                : Rune.IsLower(rune) ? Cases.HasSmall | (first ? Cases.StartsSmall : 0)
                : 0;
        }

        return cases;
    }

    /// <summary>The case that is over the whole of a sentence; null if its words have their own.</summary>
    /// <param name="cases">What each word that it may have shows.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Casing? Blanket(ReadOnlySpan<int> words, Cases[] cases)
    {
        var (any, capitals) = (Cases.None, 0);
        for (int i = 0; i < words.Length && (~any & (Cases.HasCapital | Cases.StartsSmall)) != 0; i++)
        {
            any |= cases[words[i]];
            capitals += Branchless.Bit((cases[words[i]] & Cases.StartsCapital) != 0);
        }

        return (any & Cases.HasCapital) == 0 ? Casing.Lower
            : (any & Cases.HasSmall) == 0 ? Casing.Upper
            : (any & Cases.StartsSmall) == 0 && capitals >= ShortestTitle ? Casing.Title
            : null;
    }

    /// <summary>Makes them those of a word.</summary>
    public void Set(ReadOnlySpan<byte> word, IStackedTagger stacked)
    {
        Array.Clear(seen);
        Count = 0;
        foreach (int capitals in (ReadOnlySpan<int>)[0, 1, int.MaxValue])
        {
            texts[Count].Advance(Spelling.Recase(word, capitals, texts[Count]).Length);
            if (Count == 0 || !this[Count].SequenceEqual(this[Count - 1]))
            {
                seen[Count] = stacked.Words.Find(this[Count]) is >= 0 and int known ? stacked.Counts.Sum(known) : 0;
                Count++;
            }
        }
    }

    /// <summary>What P(one of them | tag) is multiplied by, in the sum over them all.</summary>
    public double Weight(int casing) =>
        seen[casing] > 0 ? 1
        : casing > 1 || Seen > Rare ? 0
        : Seen > 0 ? UnseenWeight
        : 0.5;
}
