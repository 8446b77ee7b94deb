namespace Hmm.Models.Counted;

/// <summary>P(word | tag) for any word, seen or not.</summary>
/// <param name="Words">The words that were seen, and any classes that stand in for rare ones.</param>
/// <param name="Counts">[word, tag]: how often each pair was seen.</param>
/// <param name="Listed">[word, tag]: the probabilities. A word with an empty row is scored as unknown.</param>
/// <param name="Unlisted">For each tag, the probability of a word that does not list it.</param>
/// <param name="Once">For each tag, the probability of a word that was seen with it once.</param>
/// <param name="Guesser">What guesses the tags of an unknown word, unless classes or add-k do.</param>
internal sealed record Lexicon(
    Vocabulary Words,
    SparseRows Counts,
    SparseRows Listed,
    double[] Unlisted,
    double[] Once,
    SuffixGuesser? Guesser
) : IPackable
{
    /// <summary>
    /// What a smoothed model gives a pair that it rules out, so that a tag a user insists on has a score.
    /// </summary>
    public const double Negligible = 1e-30;

    /// <summary>How many tokens' worth of trust the guesser gets against a rare word's own counts.</summary>
    private const double GuessWeight = 0.5;

    /// <summary>How many words a thread smooths at a time.</summary>
    private const int WordsAtOnce = 1024;

    /// <summary>Whether unlisted pairs are likely enough to belong in a lattice, as they are with add-k.</summary>
    public bool ListsEveryTag => Unlisted[0] > Negligible;

    public WordVectors? Vectors => Guesser?.ByVectors?.Vectors;

    public static Lexicon Estimate(Events events, Smoothing smoothing, int threads = 1, WordVectors? vectors = null)
    {
        int tags = events.Tags.Count;
        events = smoothing.WordClasses is { } cutoff ? WithClasses(events, cutoff) : events;
        var counts = events.WordTags();
        double k = smoothing.AddK ?? 0;
        var guesser =
            k > 0 || smoothing.WordClasses is not null
                ? null
                : SuffixGuesser.Train(events.Words, counts, tags).With(vectors, tags);
        var smoothed = smoothing.IsDefault ? WithGuesses(events.Words, counts, guesser!, tags, threads) : counts;

        // Add-k counts one more outcome than there are words: the unknown word.
        int outcomes = 1 + Enumerable.Range(0, counts.Rows).Count(word => !counts.Columns(word).IsEmpty);
        double[] once = Array.ConvertAll(smoothed.ColumnSums(tags), total =>
            1 / Math.Max(1e-9, total + (k * outcomes))
        );
        double[] unlisted = Array.ConvertAll(once, unit => smoothing.AddK is null ? Negligible : k * unit);
        var listed = smoothed.With(cell => (cell.Value + k) * once[cell.Column]);
        listed = smoothing.IsDefault ? listed.Rounded() : listed;
        return new Lexicon(events.Words, counts, listed, unlisted, once, guesser);
    }

    /// <summary>Relative frequencies, with nothing to guess unknown words.</summary>
    public static Lexicon Relative(Vocabulary words, SparseRows counts, int tags, double unlisted)
    {
        double[] once = Array.ConvertAll(counts.ColumnSums(tags), total => 1 / Math.Max(1e-9, total));
        var listed = counts.With(cell => cell.Value * once[cell.Column]);
        var noCounts = SparseRows.From(words.Count, []);
        return new Lexicon(words, noCounts, listed, [.. Enumerable.Repeat(unlisted, tags)], once, Guesser: null);
    }

    public static Lexicon Unpack(Unpacker unpacker, int tags)
    {
        var words = Vocabulary.Unpack(unpacker);
        var counts = SparseRows.Unpack(unpacker, words.Count, tags);
        return new Lexicon(
            words,
            counts,
            SparseRows.Unpack(unpacker, words.Count, tags),
            unpacker.Amounts(tags),
            unpacker.Amounts(tags),
            unpacker.Flag() ? SuffixGuesser.Unpack(unpacker, words, tags) : null
        );
    }

    public void Pack(Packer packer)
    {
        Words.Pack(packer);
        Counts.Pack(packer);
        Listed.Pack(packer);
        packer.Amounts(Unlisted);
        packer.Amounts(Once);
        packer.Optional(Guesser);
    }

    /// <summary>The entry whose row scores a word, or -1 if the word has to be guessed.</summary>
    public int Find(ReadOnlySpan<byte> word, bool first)
    {
        int id = Words.Find(word);
        return id >= 0 && !Listed.Columns(id).IsEmpty ? id
            : Guesser is null ? Words.Find(BikelClasses.Entry(word, first))
            : -1;
    }

    /// <summary>
    /// P(word | tag) for each listed tag. A word with no entry counts as seen once, with its guessed tags.
    /// </summary>
    /// <param name="entry">What <see cref="Find"/> gave.</param>
    /// <param name="scratch">Where the result lives.</param>
    public Span<double> Row(int entry, ReadOnlySpan<byte> word, SuffixGuesser.Scratch scratch)
    {
        if (entry >= 0)
        {
            Array.Clear(scratch.Guess);
            Listed.AddTo(entry, 1, scratch.Guess);
            return scratch.Guess;
        }

        if (Guesser is null)
        {
            // With add-k this is the unknown word. Otherwise its class never occurred, and no tag is favoured.
            scratch.Guess.AsSpan().Fill(ListsEveryTag ? 0 : 1 / Once.Sum(unit => 1 / unit));
            return scratch.Guess;
        }

        var guess = Guesser.Guess(word, scratch);
        for (int tag = 0; tag < guess.Length; tag++)
        {
            guess[tag] *= Once[tag];
        }

        return guess;
    }

    /// <summary>Turns what <see cref="Row"/> gave into P(tag | word).</summary>
    public void ToShares(Span<double> shares)
    {
        for (int tag = 0; tag < shares.Length; tag++)
        {
            shares[tag] /= Once[tag];
        }

        Distribution.Normalise(shares);
    }

    private static Events WithClasses(Events events, int cutoff)
    {
        var counts = events.WordTags();
        var words = events.Words.Clone();
        Event[] emissions = Array.ConvertAll(events.Emissions, e =>
            counts.Sum(e.With) >= cutoff
                ? e
                : e with { With = words.Add(BikelClasses.Entry(words[e.With], first: e.Previous == events.Tags.Count)) }
        );
        return events with { Words = words, Emissions = emissions };
    }

    /// <summary>Shares part of each rare word's count among the tags that its spelling suggests.</summary>
    private static SparseRows WithGuesses(
        Vocabulary words,
        SparseRows counts,
        SuffixGuesser guesser,
        int tags,
        int threads
    )
    {
        var runs = Enumerable.Range(0, counts.Rows).Chunk(WordsAtOnce);
        return SparseRows.Stack([.. InOrder.Map(runs, threads, Smooth)]);

        SparseRows Smooth(int[] run)
        {
            var scratch = new SuffixGuesser.Scratch(tags);
            var smoothed = new SparseRows.Builder();
            foreach (int word in run)
            {
                double total = counts.Sum(word);
                if (total > SuffixGuesser.Rare || total == 0)
                {
                    smoothed.AddRow(counts, word);
                    continue;
                }

                var mix = guesser.Guess(words[word], scratch);
                Distribution.Scale(mix, GuessWeight);
                counts.AddTo(word, 1, mix);
                SuffixGuesser.Prune(mix, scratch, SuffixGuesser.KnownCutoff);
                Distribution.Scale(mix, total);
                smoothed.AddRow(mix);
            }

            return smoothed.Build();
        }
    }
}
