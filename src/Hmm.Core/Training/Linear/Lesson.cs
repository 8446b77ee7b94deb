using Hmm.Features;

namespace Hmm.Training.Linear;

/// <summary>A sentence of a shard to learn from.</summary>
/// <param name="Casing">What it is taken to be written in; null for what it is written in.</param>
internal readonly record struct Lesson(int Sentence, Casing? Casing = null)
{
    /// <summary>One sentence in so many is also learnt as if its case had been lost.</summary>
    private const int OneCopyIn = 6;

    /// <summary>About how many tokens calibration holds out, if that is no more than one run in five.</summary>
    private const int HeldOutTokens = 12_000;

    /// <summary>The longest run. Text is held out in runs, since a document repeats its own words.</summary>
    private const int RunTokens = 1500;

    /// <returns>Those that are learnt throughout, and those that calibration first holds out.</returns>
    public static List<Lesson>[] Plan(Shard shard, Jackknife jackknife)
    {
        List<Lesson>[] parts =
        [
            [],
            [],
        ];
        long period = Math.Max(5, jackknife.Tokens / HeldOutTokens);

        // A small corpus has shorter runs, so that eight are held out.
        long run = Math.Clamp(jackknife.Tokens / (period * 8), 1, RunTokens);
        long longest = Math.Max(RunTokens, jackknife.Tokens / period);
        var words = shard.Words;
        var cases = Enumerable.Range(0, words.Values.Count).Select(word => Casings.Of(words.Values[word])).ToArray();
        for (int sentence = 0; sentence < shard.Sentences; sentence++)
        {
            var tokens = shard.Sentence(sentence);
            long place = shard.FirstToken + tokens.Start;

            // A sentence that is much of the corpus would leave too little to learn from.
            bool isHeld = place / run % period == period - 1 && tokens.Length <= longest;
            parts[isHeld ? 1 : 0].Add(new Lesson(sentence));

            // Copies are chosen by a hash of their place in the corpus, so however that is cut.
            int turn = (int)((unchecked((ulong)place * 0x9E3779B97F4A7C15) >> 40) % (3 * OneCopyIn));
            bool mayCopy = turn < 3 && !isHeld && jackknife.Set.FoldsCase;
            if (mayCopy && Casings.Blanket(words.Ids.AsSpan(tokens.Start, tokens.Length), cases) is null)
            {
                parts[0].Add(new Lesson(sentence, (Casing)turn));
            }
        }

        return parts;
    }
}
