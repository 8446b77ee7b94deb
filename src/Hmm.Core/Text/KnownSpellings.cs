namespace Hmm.Text;

/// <summary>Finds how a vocabulary spells a word that differs from one of its own only in typography.</summary>
internal sealed class KnownSpellings
{
    private static readonly ConditionalWeakTable<Vocabulary, KnownSpellings> Known = [];

    private readonly Vocabulary words;
    private readonly Lazy<(Vocabulary Plain, List<int> Word)> typeset;

    private KnownSpellings(Vocabulary words) => (this.words, typeset) = (words, new(ListTypeset));

    public static KnownSpellings Of(Vocabulary words) => Known.GetValue(words, known => new KnownSpellings(known));

    /// <summary>Whether a word starts with a hyphen, or has a quote, a bracket or a typographic sign.</summary>
    public static bool MayHaveAnother(ReadOnlySpan<byte> word)
    {
        foreach (byte unit in word)
        {
            if (
                (char)unit is '"' or '\'' or '`' or '(' or ')' or '[' or ']' or '{' or '}'
                || unit is 0xC2 or 0xCA or 0xD8 or 0xE2 or 0xE3 or 0xEF
            )
            {
                return true;
            }
        }

        return word is [(byte)'-', ..];
    }

    /// <summary>The word if it is known; or else a known word with its plain spelling; or else that spelling.</summary>
    /// <param name="inQuotation">Whether a quotation is open, for data that has two marks for a straight one.</param>
    public ReadOnlySpan<byte> Respell(ReadOnlySpan<byte> word, bool inQuotation = false)
    {
        if (!MayHaveAnother(word) || words.Find(Spelling.Compose(word)) >= 0)
        {
            return word;
        }

        var plain = Spelling.Compose(Typography.Plain(word));
        var penn = plain is not [(byte)'"'] ? default : Opens(word, inQuotation) ? "``"u8 : "''"u8;
        var simpler = plain.SequenceEqual("--"u8) ? "-"u8 : default;

        // Persian and the scripts of India spell with joiners.
        bool joined = word.IndexOf("\u200C"u8) >= 0 || word.IndexOf("\u200D"u8) >= 0;
        return Has(plain) ? plain
            : Has(penn) ? penn
            : typeset.Value.Plain.Find(plain) is >= 0 and int found ? words[typeset.Value.Word[found]]
            : Has(simpler) ? simpler
            : joined && !System.Text.Ascii.IsValid(plain) ? word
            : plain;
    }

    private static bool Opens(ReadOnlySpan<byte> mark, bool inQuotation) =>
        !inQuotation && Characters.At(mark, 0).Value is not ('”' or '」' or '』' or '\'');

    private bool Has(ReadOnlySpan<byte> word) => !word.IsEmpty && words.Find(word) >= 0;

    /// <summary>The plain spelling of each word that is not plain, and the first such word.</summary>
    private (Vocabulary, List<int>) ListTypeset()
    {
        var (plains, first) = (new Vocabulary(), new List<int>());
        for (int id = 0; id < words.Count; id++)
        {
            var plain = MayHaveAnother(words[id]) ? Typography.Plain(words[id]) : words[id];
            if (!plain.SequenceEqual(words[id]) && plains.Add(plain) == first.Count)
            {
                first.Add(id);
            }
        }

        return (plains, first);
    }
}
