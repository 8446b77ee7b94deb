using System.Globalization;

namespace Hmm.Formats.Tables;

/// <summary>Tells from its values what each column of a table holds.</summary>
/// <param name="rows">The first rows, all equally wide.</param>
internal sealed class ColumnRoles(string[][] rows, int width)
{
    /// <summary>In fewer rows than this, a column may have one value by chance.</summary>
    public const int Telling = 20;

    /// <summary>The tags that TreeTagger's parameter files give to the end of a sentence.</summary>
    private static readonly string[] EndTags = ["SENT", "$.", "FS"];

    public bool Most(Predicate<string[]> match) => 2 * Sample.Count(rows, match) > rows.Length;

    public string[] Values(int column) => [.. rows.Select(row => row[column]).Distinct()];

    public bool MarksSpans(int column) => SpanCoding.AreSpanTags(Values(column));

    /// <summary>Whether a column has brackets around stars, as in <c>(PER*</c>, <c>*)</c> and <c>(LOC)</c>.</summary>
    public bool MarksStars(int column) =>
        Array.TrueForAll(rows, row => row[column] is ['*', ..] and [.., '*' or ')'] or ['(', _, .., '*' or ')'])
        && Array.Exists(rows, row => row[column] == "*");

    /// <summary>Whether a column counts the tokens of each sentence.</summary>
    public bool IsNumbering(int column)
    {
        int previous = -1;
        int rising = 0;
        int astray = 0;
        foreach (string[] row in rows)
        {
            bool numeric = int.TryParse(row[column], NumberStyles.None, CultureInfo.InvariantCulture, out int number);
            rising += numeric && number == previous + 1 && number > 1 ? 1 : 0;
            astray += numeric && (number <= 1 || number == previous + 1) ? 0 : 1;
            previous = number;
        }

        // Two columns may as well be digits and their tags, unless the second is too varied for tags.
        bool roomForWords = width > 2 || (rows.Length >= Telling && 3 * Values(1).Length > rows.Length);
        return roomForWords && rising > 0 && 3 * rising >= rows.Length && 10 * astray <= rows.Length;
    }

    /// <summary>Whether a column's values stand in runs, and none comes back, as the ids of sentences do.</summary>
    public bool IsGrouping(int column)
    {
        int runs = rows.Where((row, i) => i == 0 || row[column] != rows[i - 1][column]).Count();
        return rows.Length > 2 && runs == Values(column).Length && 3 * runs <= 2 * rows.Length;
    }

    /// <summary>How many columns of ids stand before the words.</summary>
    public int LeadingIds()
    {
        int ids = 0;
        while (ids < width - 1 && (IsNumbering(ids) || IsId(ids) || IsName(ids)))
        {
            ids++;
        }

        bool words =
            Most(row => row[ids].Any(char.IsLetter))
            && (ids < width - 1 || 2 * Values(ids).Length > Math.Max(8, rows.Length));
        return words ? ids
            : width > 1 && IsNumbering(0) ? 1
            : 0;
    }

    /// <summary>Whether tags stand before the words. Tagging such a file may have added more after them.</summary>
    public bool IsTagFirst()
    {
        bool Familiar(int column) => Most(row => FamiliarNames.IsTag(row[column]));
        return width is 2 or 3
            && Values(0).Length > 1
            && !MarksSpans(1)
            && (
                MarksSpans(0)
                || (Familiar(0) && !Familiar(1) && Values(1).Length >= Values(0).Length)
                || (
                    width == 2
                    && rows.Length >= Telling
                    && 3 * Values(0).Length < Values(1).Length
                    && Most(row => row[1].Any(char.IsLower) && row[0].Any(char.IsUpper) && !row[0].Any(char.IsLower))
                )
            );
    }

    /// <summary>Whether a column holds the words' lemmas, which start as they do.</summary>
    public bool IsLemma(int column, int word) =>
        Sample.Count(rows, row => row[column].Equals(row[word], StringComparison.OrdinalIgnoreCase)) * 3 >= rows.Length
        && Most(row =>
            row[column] == "<unknown>"
            || (row[column] is [var first, ..] && row[word].StartsWith($"{first}", StringComparison.OrdinalIgnoreCase))
        )
        && 4 * Values(column).Length > Values(word).Length
        && Values(column).Length > 2;

    /// <summary>The last column, unless that is a lemma, an inner layer of spans, a filler or a note.</summary>
    public int TagColumn(int word, bool numbered)
    {
        int last = width - 1;
        if (
            last - 1 > word
            && ((IsLemma(last, word) && Values(last - 1).Length < Values(last).Length) || IsInnerLayer(last, numbered))
        )
        {
            return last - 1;
        }

        int values = Values(last).Length;
        if (MarksSpans(last) || rows.Length < 2 || values > (numbered ? 3 : 1) || (!numbered && rows[0][last] == "_"))
        {
            return last;
        }

        int varied = -1;
        for (int column = last - 1; column > word; column--)
        {
            if (MarksSpans(column))
            {
                return column;
            }

            varied = varied < 0 && Values(column).Length > 1 ? column : varied;
        }

        return numbered && varied >= 0 && values == 1 && rows.Length >= Telling ? varied : last;
    }

    /// <summary>The tag that ends a sentence, if the column has one.</summary>
    public string? EndTag(int column) => column < 0 ? null : Array.Find(EndTags, Values(column).Contains);

    /// <summary>WikiANN puts the language before every word, as in <c>en:Oslo</c>.</summary>
    public string? Language(int word) =>
        rows.Length > 2
        && rows[0][word].IndexOf(':') is >= 2 and <= 12 and int colon
        && rows[0][word][..(colon + 1)] is var prefix
        && prefix[..colon].All(letter => char.IsAsciiLetterLower(letter) || letter == '-')
        && (colon <= 3 || prefix.Contains('-') || prefix == "simple:")
        && Array.TrueForAll(rows, row => row[word].StartsWith(prefix, StringComparison.Ordinal))
            ? prefix
            : null;

    private bool IsId(int column) =>
        Array.TrueForAll(rows, row => row[column].Any(char.IsAsciiDigit))
        && (
            IsGrouping(column)
            || (
                rows.Length > 2
                && Array.TrueForAll(rows, row =>
                    row[column].Split('-', ':', '_') is [_, _, ..] parts && parts[^1].All(char.IsAsciiDigit)
                )
                && Values(column).Length == rows.Length
            )
        );

    /// <summary>An id without digits stays the same over a run of rows whose words, further on, change.</summary>
    private bool IsName(int column) =>
        column + 2 < width && IsGrouping(column) && Values(column + 1).Length > 3 * Values(column).Length;

    /// <summary>GermEval's last column has the few spans that lie within those of the column before.</summary>
    private bool IsInnerLayer(int column, bool numbered)
    {
        string[][] inner = Array.FindAll(rows, row => row[column] != "O");
        var types = Values(column - 1).Select(tag => SpanTag.Parse(tag)?.Type).ToHashSet();
        int outer = Sample.Count(rows, row => row[column - 1] != "O");
        return MarksSpans(column)
            && MarksSpans(column - 1)
            && 3 * inner.Length < outer
            && Array.TrueForAll(inner, row => row[column - 1] != "O")
            && (
                inner.Length == 0
                    ? numbered && 2 * outer < rows.Length
                    : inner.Any(row => types.Contains(SpanTag.Parse(row[column])?.Type))
            );
    }
}
