using System.Text;

namespace Hmm.Formats.Tables;

/// <summary>Finds the vertical format of CWB and Sketch Engine: columns inside lines of markup.</summary>
internal sealed class VerticalDetector : FormatDetector
{
    public override string Sign => "a token a line, inside lines such as <s> and <text>";

    public override bool Claims(Sample sample)
    {
        string[] tokens = Array.FindAll(sample.Rows, IsToken);
        return sample.Rows is [['<', ..] first, ..] && !IsToken(first)
            && tokens.Length > 0
            && Sample.Count(tokens, row => row.Contains('\t') || !row.Contains(' ')) >= 0.9 * tokens.Length
            && (!tokens[0].Contains('<') || tokens[0].Contains('\t'));
    }

    /// <summary>The part of speech comes second, unless the lemma does.</summary>
    public override Layout Describe(Sample sample, Layout layout)
    {
        var columns = new ColumnSample(sample, IsToken);
        var found = columns.Describe(layout);
        int next = found.WordColumn + 1;
        int tag = next + 1 < found.Columns && columns.Roles.IsLemma(next, found.WordColumn) ? next + 1 : next;
        found = tag < found.Columns ? columns.Describe(layout with { TagColumn = tag }) : found;
        bool marked = sample.Rows.Any(row =>
            row is "<s>" or "<sentence>" || row.StartsWith("<s ", StringComparison.Ordinal)
        );
        return found with { Separator = '\t', EndTag = marked ? null : found.EndTag, Comment = null };
    }

    private static bool IsToken(string row) => !RowBreaks.IsMarkup(Encoding.UTF8.GetBytes(row));
}
