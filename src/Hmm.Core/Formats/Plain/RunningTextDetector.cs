using System.Text;

namespace Hmm.Formats.Plain;

/// <summary>Tells running text from text that is already split into tokens.</summary>
internal sealed class RunningTextDetector : FormatDetector
{
    public override string Sign => "punctuation that clings to its words";

    /// <summary>In running text, punctuation clings to words. In <c>lines</c> it stands alone.</summary>
    public override bool Claims(Sample sample)
    {
        string[] words = sample.Words();
        int alone = Sample.Count(words, word => word is [_] or [>= '\uD800' and <= '\uDBFF', _] && EndsClause(word));
        int clinging = Sample.Count(words, word =>
            word.TrimEnd('"', '\'', '”', '’', ')', '」') is [_, _, ..] bare
            && EndsClause(bare)
            && !EndsSentence(bare[..^(char.IsSurrogate(bare[^1]) ? 2 : 1)])
            && bare is not [>= '\uD800' and <= '\uDBFF', _]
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
                    !EndsSentence(lines[i - 1].TrimEnd('"', '\'', '”', '’', ')', '」'))
                    || Abbreviations.IsCommon(Sample.Words(lines[i - 1])[^1]);
                bool full = widest >= 30 && lines[i - 1].Length + Sample.Words(lines[i])[0].Length >= 0.8 * widest;
                pairs++;
                broken += open && (full || char.IsLower(lines[i][0])) ? 1 : 0;
            }
        }

        return layout with { Wrapped = 4 * broken > pairs };
    }

    private static bool EndsClause(string word) => word[^1] is ',' or ';' || EndsSentence(word);

    private static bool EndsSentence(string text) =>
        Rune.DecodeLastFromUtf16(text, out var last, out _) == OperationStatus.Done
        && last.Value != '…'
        && SentenceTerminals.Has(last);
}
