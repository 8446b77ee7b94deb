namespace Hmm.Models.Counted;

/// <summary>
/// Guesses P(tag | word) for a word that was seen rarely or never, from its shape, ending and other casings.
/// </summary>
/// <remarks>
/// Rare words stand in for unseen ones. The estimate starts from all of them, and is refined by those of the same
/// shape and then by those that share ever longer suffixes (successive abstraction, as in Brants' TnT). Word
/// vectors, where there are any, have the last say.
/// </remarks>
internal sealed class SuffixGuesser(Vocabulary words, SparseRows wordTags, Vocabulary keys, SparseRows keyTags)
    : IPackable
{
    /// <summary>Words seen up to this often are rare.</summary>
    public const double Rare = 10;

    private const int LongestSuffix = 6;

    /// <summary>The most rare words to learn from, so that a huge vocabulary does not make a huge table.</summary>
    private const int MaxWords = 100_000;

    /// <summary>How many words' worth of trust an estimate keeps when a longer suffix refines it.</summary>
    private const double Inertia = 6;

    /// <summary>How much the tags of the same word in other casings count, once they are well attested.</summary>
    private const double CasingWeight = 0.7;

    /// <summary>Tags this much less likely than the likeliest are left out of a guess.</summary>
    private const double Cutoff = 0.002;

    private const int MaxTags = 40;

    /// <summary>The same for a word that was seen.</summary>
    public const double KnownCutoff = 0.005;

    /// <summary>Stands first if it has vectors, where a length would, which is never negative.</summary>
    private const int HasVectors = -1;

    /// <summary>Each is filled in when it is first wanted. Threads that race write the same number.</summary>
    private readonly double[] keySums = new double[keys.Count];

    public VectorGuesser? ByVectors { get; private init; }

    /// <param name="words">The known words.</param>
    /// <param name="wordTags">How often each was seen, or expected, with each tag.</param>
    public static SuffixGuesser Train(Vocabulary words, SparseRows wordTags, int tags)
    {
        var keys = new Vocabulary();
        var scratch = new Scratch(tags);
        List<Cell> cells = [];
        foreach (int word in Taught(wordTags))
        {
            // Each word counts once, however often it was seen: an unseen word is a new type, not a new token.
            double total = wordTags.Sum(word);
            for (var key = new Keys(words[word], scratch); key.MoveNext();)
            {
                int row = keys.Add(key.Current);
                for (int k = 0; k < wordTags.Columns(word).Length; k++)
                {
                    cells.Add(new Cell(row, wordTags.Columns(word)[k], wordTags.Values(word)[k] / total));
                }
            }
        }

        return new SuffixGuesser(words, wordTags, keys, SparseRows.From(keys.Count, cells).Rounded());
    }

    /// <summary>
    /// Reads a guesser whose owner has already read the words. Those added after it was trained play no part.
    /// </summary>
    public static SuffixGuesser Unpack(Unpacker unpacker, Vocabulary words, int tags)
    {
        var byVectors = unpacker.Skip(HasVectors) ? VectorGuesser.Unpack(unpacker, tags) : null;
        var wordTags = SparseRows.Unpack(unpacker, tags);
        var keys = Vocabulary.Unpack(unpacker);
        var keyTags = SparseRows.Unpack(unpacker, keys.Count, tags);
        return new SuffixGuesser(words, wordTags, keys, keyTags) { ByVectors = byVectors };
    }

    public void Pack(Packer packer)
    {
        if (ByVectors is not null)
        {
            packer.Value(HasVectors);
            ByVectors.Pack(packer);
        }

        wordTags.Pack(packer);
        keys.Pack(packer);
        keyTags.Pack(packer);
    }

    /// <summary>The words that it learnt from, for fitting or judging vectors.</summary>
    public GuesserExamples ExamplesFor(WordVectors vectors, int tags) => new(vectors, this, words, wordTags, tags);

    /// <summary>The same guesser with vectors, if any are given.</summary>
    public SuffixGuesser With(WordVectors? vectors, int tags) =>
        vectors is null ? this : new(words, wordTags, keys, keyTags) { ByVectors = ExamplesFor(vectors, tags).Fit() };

    /// <returns>P(tag | word), with the unlikely tags at 0. It lives in <paramref name="scratch"/>.</returns>
    public Span<double> Guess(ReadOnlySpan<byte> word, Scratch scratch)
    {
        var guess = BySpelling(word, leftOut: -1, scratch);
        ByVectors?.Refine(word, guess, scratch.ForVectors ??= ByVectors.CreateScratch());
        Prune(guess, scratch, Cutoff);
        return guess;
    }

    /// <summary>What its spelling alone would say of a known word, had that not been seen.</summary>
    public Span<double> GuessWithout(int word, Scratch scratch) =>
        BySpelling(words[word], (scratch.Taught ??= [.. Taught(wordTags)]).Contains(word) ? word : -1, scratch);

    /// <summary>Zeroes the unlikely tags of a distribution, and makes the rest sum to 1.</summary>
    public static void Prune(Span<double> distribution, Scratch scratch, double cutoff)
    {
        double least = cutoff * distribution[Distribution.Mode(distribution)];
        var (likely, count) = (scratch.Likely, 0);
        foreach (double probability in distribution)
        {
            likely[count] = probability;
            count += Branchless.Bit(probability >= least);
        }

        if (count > MaxTags)
        {
            Array.Sort(likely, 0, count);
            least = likely[count - MaxTags];
        }

        foreach (ref double probability in distribution)
        {
            probability = probability >= least ? probability : 0;
        }

        Distribution.Normalise(distribution);
    }

    /// <summary>The words to learn from: the rare ones, or a sample of them.</summary>
    private static IEnumerable<int> Taught(SparseRows wordTags)
    {
        int[] seen = [.. Enumerable.Range(0, wordTags.Rows).Where(word => wordTags.Sum(word) > 0)];
        int[] rare = [.. seen.Where(word => wordTags.Sum(word) <= Rare)];
        rare = rare.Length > 0 ? rare : seen;
        return rare.Where((_, i) => i % (1 + (rare.Length / MaxWords)) == 0);
    }

    /// <param name="leftOut">A word that it learnt from, whose own part is to be taken out again; or -1.</param>
    private Span<double> BySpelling(ReadOnlySpan<byte> word, int leftOut, Scratch scratch)
    {
        Span<double> guess = scratch.Guess;
        guess.Clear();
        for (var key = new Keys(word, scratch); key.MoveNext() && keys.Find(key.Current) is >= 0 and int row;)
        {
            double count = keySums[row] > 0 ? keySums[row] : keySums[row] = keyTags.Sum(row);
            if (leftOut >= 0 && --count < 0.5)
            {
                break;
            }

            double kept = key.Current.IsEmpty ? 0 : Inertia / (count + Inertia);
            Distribution.Scale(guess, kept);
            keyTags.AddTo(row, (1 - kept) / count, guess);
            if (leftOut >= 0)
            {
                wordTags.AddTo(leftOut, (kept - 1) / count / wordTags.Sum(leftOut), guess);
            }
        }

        MixInOtherCasings(word, guess, scratch);
        return guess;
    }

    private void MixInOtherCasings(ReadOnlySpan<byte> word, Span<double> guess, Scratch scratch)
    {
        Span<int> casings = stackalloc int[3];
        int found = 0;
        double count = 0;
        foreach (int capitals in (ReadOnlySpan<int>)[0, 1, int.MaxValue])
        {
            var other = Spelling.Recase(word, capitals, scratch.Text);
            int id = other.SequenceEqual(word) ? -1 : words.Find(other);
            if (id >= 0 && id < wordTags.Rows && (found == 0 || casings[0] != id) && (found < 2 || casings[1] != id))
            {
                casings[found++] = id;
                count += wordTags.Sum(id);
            }
        }

        if (count > 0)
        {
            double weight = CasingWeight * count / (count + 1);
            Distribution.Scale(guess, 1 - weight);
            foreach (int id in casings[..found])
            {
                wordTags.AddTo(id, weight / count, guess);
            }
        }
    }

    /// <summary>The memory that one thread guesses in.</summary>
    internal sealed class Scratch(int tags)
    {
        public double[] Guess { get; } = new double[tags];

        public double[] Likely { get; } = new double[tags];

        public ArrayBufferWriter<byte> Text { get; } = new();

        public VectorGuesser.Scratch? ForVectors { get; set; }

        public HashSet<int>? Taught { get; set; }

        public byte[] Key { get; } = new byte[(4 * LongestSuffix) + 1];
    }

    /// <summary>
    /// A word's keys from the general to the particular: nothing, its shape, then each suffix with the shape.
    /// </summary>
    private ref struct Keys
    {
        private readonly ReadOnlySpan<byte> whole;
        private int start;

        public Keys(ReadOnlySpan<byte> word, Scratch scratch)
        {
            var lower = Spelling.Recase(word, 0, scratch.Text);
            int first = lower.Length;
            int characters = 0;
            while (first > 0 && characters < LongestSuffix && lower.Length - first < 4 * LongestSuffix)
            {
                characters += Spelling.StartsCharacter(lower[--first]) ? 1 : 0;
            }

            lower[first..].CopyTo(scratch.Key);
            scratch.Key[lower.Length - first] = (byte)Spelling.ShapeOf(word);
            whole = scratch.Key.AsSpan(0, lower.Length - first + 1);
            start = whole.Length + 1;
        }

        public readonly ReadOnlySpan<byte> Current => whole[start..];

        public bool MoveNext()
        {
            do
            {
                start--;
            } while (start > 0 && start < whole.Length && !Spelling.StartsCharacter(whole[start]));
            return start >= 0;
        }
    }
}
