namespace Hmm.Formats.Inline;

/// <summary>Tells <c>word/TAG</c> and <c>word_TAG</c> from words that have such signs inside.</summary>
internal sealed class SlashDetector : FormatDetector
{
    public override string Sign => "tokens such as word/TAG or word_TAG";

    public override string Doubt => "The endings after / or _ are read as parts of words";

    public override bool Claims(Sample sample)
    {
        string[] words = sample.Words();
        double share = Math.Max(Share(words, '/'), Share(words, '_'));
        return share > 0.9 || (share > 0.6 && !sample.IsTabbed);
    }

    /// <summary>Words such as and/or, 1/2 and snake_case have the shape, but their endings are not like tags.</summary>
    public override bool IsEvident(Sample sample)
    {
        const int Telling = 12;
        char separator = Separator(sample.Words());
        HashSet<string> tags = [];
        var (tokens, likely) = (0, 0);
        foreach (string token in sample.Words())
        {
            if (token.AsSpan(..^1).LastIndexOf(separator) is > 0 and int split)
            {
                var (word, tag) = (token[..split], token[(split + 1)..]);
                if (tag == "_" || (word == tag && !tag.Any(char.IsLetterOrDigit)))
                {
                    return true;
                }

                tags.Add(tag);
                tokens++;
                likely += (FamiliarNames.IsTag(tag) && token != "I/O") || StandsOut(word, tag, separator) ? 1 : 0;
            }
        }

        return 2 * likely >= tokens || (tokens >= Telling && tags.Count > 1 && 2 * tags.Count <= tokens);
    }

    public override Layout Describe(Sample sample, Layout layout) =>
        layout with { Separator = Separator(sample.Words()) };

    private static char Separator(string[] words) => Share(words, '_') > Share(words, '/') ? '_' : '/';

    /// <summary>Whether a tag is written unlike its word, which it is not in TCP/IP, Paris/London or 3/4.</summary>
    private static bool StandsOut(string word, string tag, char separator) =>
        char.IsUpper(tag[0])
            ? !word.Any(char.IsUpper) || (word.Any(char.IsLower) && !tag.Any(char.IsLower))
            : separator == '/' && tag.All(char.IsAsciiDigit) && !word.Any(char.IsAsciiDigit);

    /// <summary>The share of the words that have the separator inside them. In a web address it parts no tag.</summary>
    private static double Share(string[] words, char separator)
    {
        int tagged = Sample.Count(words, word => word.AsSpan(..^1).LastIndexOf(separator) > 0 && !word.Contains("://"));
        return tagged / Math.Max(1.0, words.Length - Sample.Count(words, word => word.Contains("://")));
    }
}
