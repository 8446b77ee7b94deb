using System.Text;

namespace Hmm.Text;

/// <summary>How a model's training data was split into words, as far as its vocabulary shows.</summary>
internal sealed class WordConventions
{
    /// <summary>
    /// Data that keeps compounds or contractions whole has them in more than these shares of its words.
    /// </summary>
    private const double Hyphenated = 0.015;
    private const double Contracted = 0.005;

    private const int LongestPiece = 24;

    private static readonly ConditionalWeakTable<Vocabulary, WordConventions> Known = [];
    private static readonly WordConventions None = new(new Vocabulary());

    private readonly Vocabulary words;
    private readonly Lazy<Census> census;

    private WordConventions(Vocabulary words)
    {
        this.words = words;
        census = new Lazy<Census>(() => new Census(words));
    }

    /// <summary>
    /// For texts with spans, which often end at a hyphen or a clitic. A model trained on them learns to split so too.
    /// </summary>
    public static WordConventions ForSpans => field ??= new(SpanWords);

    /// <summary>A vocabulary that has those conventions.</summary>
    public static Vocabulary SpanWords => field ??= Vocabulary.Of(["-", "'s", "l'", "d'"]);

    /// <summary>Whether <c>well-known</c> is three tokens.</summary>
    public bool SplitsHyphens => Knows("-"u8) && census.Value.WithHyphen < Hyphenated * words.Count;

    /// <summary>Whether words with an apostrophe inside are so rare that those there are must be slips.</summary>
    public bool SplitsClitics => census.Value.WithApostrophe < Contracted * words.Count;

    /// <summary>The conventions of a vocabulary. With none, words are split only at spaces and punctuation.</summary>
    public static WordConventions Of(Vocabulary? words) =>
        words is null ? None : Known.GetValue(words, known => new WordConventions(known));

    public bool Knows(ReadOnlySpan<byte> word) =>
        words.Find(Spelling.Compose(word)) >= 0
        || (word.ContainsAny(Typography.Leads) && words.Find(Spelling.Compose(Typography.Plain(word))) >= 0);

    /// <summary>Whether a short piece is a word once it is in lower case, with any kind of apostrophe.</summary>
    public bool KnowsInLowerCase(ReadOnlySpan<byte> piece)
    {
        if (piece.Length > LongestPiece)
        {
            return false;
        }

        string lower = Lower(piece);
        string plain = Lower(Typography.Plain(piece));
        return words.Find(lower) >= 0 || words.Find(plain) >= 0 || words.Find(plain.Replace('\'', '’')) >= 0;
    }

    /// <summary>
    /// Whether the data keeps this on its word though it splits other hyphens, as <c>non-</c> or <c>e-</c>.
    /// </summary>
    public bool IsPrefix(ReadOnlySpan<byte> piece) =>
        piece.Length <= LongestPiece && census.Value.Prefixes.Contains(Lower(piece));

    private static string Lower(ReadOnlySpan<byte> piece) =>
        Spelling.Compose(Encoding.UTF8.GetString(piece).ToLowerInvariant());

    private sealed class Census
    {
        public Census(Vocabulary words)
        {
            HashSet<string> once = [];
            for (int id = 0; id < words.Count; id++)
            {
                var word = words[id];
                WithApostrophe +=
                    Between(word, word.IndexOf((byte)'\''), 1) || Between(word, word.IndexOf("’"u8), 3) ? 1 : 0;
                int hyphen = word.IndexOf((byte)'-');
                if (Between(word, hyphen, 1) && !word.ContainsAny("./@"u8))
                {
                    WithHyphen++;
                    if (Lower(word[..hyphen]) is var prefix && !once.Add(prefix))
                    {
                        Prefixes.Add(prefix);
                    }
                }
            }
        }

        public int WithHyphen { get; }

        public int WithApostrophe { get; }

        public HashSet<string> Prefixes { get; } = [];

        private static bool Between(ReadOnlySpan<byte> word, int mark, int length) =>
            mark > 0
            && Rune.IsLetter(Characters.Before(word, mark))
            && Rune.IsLetter(Characters.At(word, mark + length));
    }
}
