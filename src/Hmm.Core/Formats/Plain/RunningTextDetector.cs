namespace Hmm.Formats.Plain;

/// <summary>Tells running text from text that is already split into tokens.</summary>
internal sealed class RunningTextDetector : FormatDetector
{
    /// <summary>In running text, punctuation clings to words. In <c>lines</c> it stands alone.</summary>
    public override bool Claims(Sample sample)
    {
        string[] words = sample.Words();
        int alone = Sample.Count(words, word => word is ['.' or ',' or '!' or '?' or ';']);
        int clinging = Sample.Count(words, word =>
            word.TrimEnd('"', '\'', '”', '’', ')') is [.., not ('.' or '!' or '?'), '.' or ',' or '!' or '?' or ';']
            && !Abbreviations.IsCommon(word)
        );
        return clinging > alone;
    }

    /// <summary>
    /// Text is hard-wrapped if many lines stop in the middle of a sentence, before a word that would not fit.
    /// </summary>
    public override Layout Describe(Sample sample, Layout layout)
    {
        string[] lines = sample.Lines;
        int widest = 0;
        Array.ForEach(lines, line => widest = Math.Max(widest, line.Length));
        var (pairs, broken) = (0, 0);
        for (int i = 1; i < lines.Length; i++)
        {
            if (lines[i - 1].Length > 0 && lines[i].Length > 0)
            {
                bool open =
                    lines[i - 1].TrimEnd('"', '\'', '”', '’', ')') is not [.., '.' or '!' or '?']
                    || Abbreviations.IsCommon(Sample.Words(lines[i - 1])[^1]);
                bool full = widest >= 30 && lines[i - 1].Length + Sample.Words(lines[i])[0].Length >= 0.8 * widest;
                pairs++;
                broken += open && (full || char.IsLower(lines[i][0])) ? 1 : 0;
            }
        }

        return layout with { Wrapped = 4 * broken > pairs };
    }
}
