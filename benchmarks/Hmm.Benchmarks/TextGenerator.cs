using System.Text;

namespace Hmm.Benchmarks;

/// <summary>
/// Tagged text of any length whose vocabulary keeps growing, as real text's does and a repeated corpus's does not.
/// </summary>
/// <remarks>
/// Tags follow a fixed random chain. Most have a few words each. The rest draw stems, which they share in pairs so
/// that words are ambiguous, from a power law with no last rank.
/// </remarks>
internal sealed class TextGenerator(int seed)
{
    private const int Tags = 49;
    private const int OpenTags = 14;

    private static readonly string[] Names = [.. Enumerable.Range(0, Tags).Select(tag => $"T{tag}")];
    private static readonly string[] Endings = ["", "s", "ed", "ing", "ly", "er", "tion"];
    private static readonly int[][] Successors = MakeChain();

    private readonly Random random = new(seed);
    private readonly Dictionary<(long Rank, int Ending), string> words = [];

    public IEnumerable<Sentence> Sentences(long tokens)
    {
        while (tokens > 0)
        {
            int[] tags = new int[Math.Min(tokens, random.Next(3, 36))];
            for (int i = 0, tag = 0; i < tags.Length; i++)
            {
                tags[i] = tag = Successors[tag][(int)(Tags * Math.Pow(random.NextDouble(), 6))];
            }

            tokens -= tags.Length;
            yield return new Sentence(Array.ConvertAll(tags, Word), Array.ConvertAll(tags, tag => Names[tag]));
        }
    }

    /// <summary>
    /// Each tag's successors, the likeliest first. Open tags come early, so that they make about half the text.
    /// </summary>
    private static int[][] MakeChain()
    {
        var random = new Random(0);
        return
        [
            .. Names.Select(_ =>
                Enumerable.Range(0, Tags).OrderBy(tag => random.NextDouble() * (tag < OpenTags ? 0.4 : 1)).ToArray()
            ),
        ];
    }

    private static string Spell(long rank, int ending)
    {
        // Some words are numbers, and some are names. HunPos cannot train on a text that lacks either.
        if (ending == 4)
        {
            return $"{rank}";
        }

        var word = new StringBuilder();
        for (; rank > 0; rank /= 75)
        {
            word.Append("bdfghklmnprstvz"[(int)(rank % 15)]).Append("aeiou"[(int)(rank / 15 % 5)]);
        }

        word[0] = ending == 1 ? char.ToUpperInvariant(word[0]) : word[0];
        return word.Append(Endings[ending]).ToString();
    }

    private string Word(int tag)
    {
        double tail = Math.Pow(1 - random.NextDouble(), tag < OpenTags ? -1.25 : -0.4) - 1;
        long stem = 200 + (long)Math.Min(1e12, 60 * tail);
        var key =
            tag >= OpenTags
                ? (1 + (4 * (tag - OpenTags)) + (long)Math.Min(20, 3 * tail), 0)
                : ((2 * stem) + (random.Next(6) == 0 ? 1 - (tag % 2) : tag % 2), tag / 2);
        return words.TryGetValue(key, out string? word) ? word : words[key] = Spell(key.Item1, key.Item2);
    }
}
