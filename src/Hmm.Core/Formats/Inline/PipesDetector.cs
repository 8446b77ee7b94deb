namespace Hmm.Formats.Inline;

/// <summary>Finds tokens whose parts stand between bars, as in spaCy's <c>.iob</c>.</summary>
internal sealed class PipesDetector : FormatDetector
{
    public override string Sign => "tokens such as word|TAG or word|POS|TAG";

    public override string Doubt => "The endings after | are read as parts of words";

    public override bool Claims(Sample sample)
    {
        string[] words = sample.Words();
        return !sample.IsTabbed
            && words.Length > 1
            && Sample.Count(words, word => word.AsSpan(..^1).LastIndexOf('|') > 0) > 0.9 * words.Length;
    }

    public override bool IsEvident(Sample sample)
    {
        string[] tags = Array.ConvertAll(sample.Words(), word => word[(word.LastIndexOf('|') + 1)..]);
        return 2 * Sample.Count(tags, FamiliarNames.IsTag) >= tags.Length
            || (tags.Length >= 12 && 2 * tags.Distinct().Count() <= tags.Length);
    }

    public override Layout Describe(Sample sample, Layout layout)
    {
        string[][] tokens = Array.ConvertAll(sample.Words(), word => word.Split('|'));
        int width = Math.Max(
            2,
            tokens.CountBy(parts => parts.Length).OrderByDescending(count => count.Value).FirstOrDefault().Key
        );
        return layout with
        {
            Separator = '|',
            Columns = width,
            WordColumn = sample.Find([], width, sample.Options.WordColumn, "`wordColumn`") ?? 0,
            NamedWords = sample.Options.WordColumn is not null,
            TagColumn = width - 1,
            SampleTags = [.. tokens.Select(parts => parts[^1]).Distinct().Take(20)],
        };
    }
}
