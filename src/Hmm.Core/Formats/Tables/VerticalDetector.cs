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

    /// <summary>The part of speech comes second, unless the lemma does, or a comment names the columns.</summary>
    public override Layout Describe(Sample sample, Layout layout)
    {
        var columns = new ColumnSample(sample, IsToken);
        layout = layout with { Names = Attributes(sample) };
        var found = columns.Describe(layout);
        int named = HeaderNames.IndexOfAny([.. found.Names.Select(HeaderNames.Key)], ["pos", "upos", "tag"]);
        int next = found.WordColumn + 1;
        int tag = next + 1 < found.Columns && columns.Roles.IsLemma(next, found.WordColumn) ? next + 1 : next;
        tag = named >= 0 ? named : tag;
        found = tag < found.Columns ? columns.Describe(layout with { TagColumn = tag }) : found;
        bool marked = sample.Rows.Any(row =>
            row is "<s>" or "<sentence>" || row.StartsWith("<s ", StringComparison.Ordinal)
        );
        return found with { Separator = '\t', EndTag = marked ? null : found.EndTag, Comment = null };
    }

    /// <summary>Korp and CWB write <c>&lt;!-- #vrt positional-attributes: word pos lemma --&gt;</c>.</summary>
    private static string[] Attributes(Sample sample) =>
        Array.Find(sample.Rows, row => row.StartsWith("<!-- #vrt positional-attributes:", StringComparison.Ordinal))
            is { } comment
            ? Sample.Words(comment[(comment.IndexOf(':') + 1)..].TrimEnd('>', '-'))
            : [];

    private static bool IsToken(string row) => !RowBreaks.IsMarkup(Encoding.UTF8.GetBytes(row));
}
