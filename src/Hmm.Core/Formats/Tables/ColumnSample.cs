using System.Globalization;

namespace Hmm.Formats.Tables;

/// <summary>Finds out whether a file is a table of columns, and which columns hold its words and tags.</summary>
internal sealed class ColumnSample
{
    /// <summary>In fewer rows than this, a column may have one value by chance.</summary>
    private const int Telling = 20;

    private readonly Sample sample;
    private readonly char separator;
    private readonly int width;
    private readonly string[][] rows; // those of the commonest width
    private readonly string[]? header;

    public ColumnSample(Sample sample)
    {
        this.sample = sample;
        separator = sample.IsTabbed ? '\t' : ' ';
        string[][] all = Array.ConvertAll(sample.Body.Length > 0 ? sample.Body : sample.Rows, Cells);
        width = CommonestWidth(all);
        rows = Array.FindAll(all, row => row.Length == width);
        if (separator == ' ' && all.Length > 1 && all[0].Length == width && HeaderNames.IsSpaced(all[0]))
        {
            header = all[0];
            rows = rows[1..];
        }
    }

    /// <summary>
    /// Between spaces, columns differ from lines of words only by their regular width and their tags.
    /// </summary>
    public bool IsTable()
    {
        double regular = (rows.Length + (header is null ? 0 : 1)) / Math.Max(1.0, sample.Body.Length);
        if (separator == '\t' || header is not null)
        {
            return regular >= 0.5;
        }

        return sample.Body.Length > 1
            && (
                width == 1
                    ? regular >= 0.9
                    : (regular >= 0.5 && rows.Length > 1 && LooksLikeTags(width - 1))
                        || (regular >= 0.75 && HasGroupsOfRows())
            );
    }

    /// <summary>Whether a table shows that it is not sentences which happen to be equally long.</summary>
    public bool IsEvident()
    {
        int last = width - 1;
        if (
            separator == '\t'
            || width == 1
            || header is not null
            || (sample.Column is { } named && IsNumber(named))
            || Enumerable.Range(1, last).Any(column => MarksSpans(column))
            || Most(row => row[last] == "_" || FamiliarNames.IsTag(row[last]))
            || (width > 2 && IsNumbering() && !Most(row => IsNumber(row[1])))
        )
        {
            return true;
        }

        // A sentence's last word may as well stand elsewhere in another, and a tag does not.
        HashSet<string> words = [.. rows.Select(row => row[0])];
        bool apart = !Most(row => words.Contains(row[last]) || !Has(row[last], char.IsLetterOrDigit));
        bool grouped = apart && HasGroupsOfRows();
        bool recurring = 2 * Values(last).Length <= rows.Length;
        if (grouped && recurring && rows.Length >= Telling)
        {
            return true;
        }

        // A second word is neither a lemma, which starts as its word does, nor a tag.
        bool prose = width > 2 && Most(row => char.IsLower(row[1][0]) && row[1][0] != char.ToLowerInvariant(row[0][0]));
        bool capitals = Most(row => Has(row[last], char.IsUpper) && !Has(row[last], char.IsLower));
        bool numbers = Most(row => IsNumber(row[last]) && !IsNumber(row[0]));
        return (!prose || (recurring && rows.Length >= Telling))
            && (
                (grouped && (capitals || numbers))
                || (LooksLikeTags(last) && (recurring || Most(row => row[last].Length <= 2)))
            );
    }

    public Layout Describe(Layout layout)
    {
        if (header is not null)
        {
            return CsvHeader.DescribeSpaced(sample, layout with { Separator = separator }, [header, .. rows]);
        }

        bool numbered = width > 1 && IsNumbering();
        bool tagFirst = width == 2 && MarksSpans(0) && Values(0).Length > 1 && !MarksSpans(1);
        int word = numbered || tagFirst ? 1 : 0;
        int tag =
            tagFirst ? 0
            : word == width - 1 ? -1
            : TagColumn(word, numbered);
        return layout with
        {
            Separator = separator,
            Columns = width,
            WordColumn = word,
            TagColumn = tag,
            SampleTags = tag < 0 ? [] : [.. Values(tag).Take(20)],
        };
    }

    private static int CommonestWidth(string[][] rows)
    {
        Dictionary<int, int> counts = [];
        var (width, most) = (1, 0);
        foreach (string[] row in rows)
        {
            counts.TryGetValue(row.Length, out int count);
            counts[row.Length] = ++count;
            (width, most) = count > most ? (row.Length, count) : (width, most);
        }

        return width;
    }

    private static bool IsNumber(string cell) => cell.All(char.IsAsciiDigit);

    private bool Most(Predicate<string[]> match) => 2 * Sample.Count(rows, match) > rows.Length;

    private string[] Cells(string row) =>
        separator == '\t' ? row.Split('\t', StringSplitOptions.TrimEntries) : Sample.Words(row);

    private string[] Values(int column) => [.. rows.Select(row => row[column]).Distinct()];

    private bool MarksSpans(int column) => Array.TrueForAll(rows, row => SpanTag.Parse(row[column]) is not null);

    /// <summary>Whether a column is in capitals, unlike the words.</summary>
    private bool LooksLikeTags(int column) =>
        MarksSpans(column)
        || (
            !Array.Exists(rows, row => Has(row[column], char.IsLower))
            && 2 * Sample.Count(rows, row => row[column] == "_" || Has(row[column], char.IsUpper)) > rows.Length
            && Array.Exists(rows, row => Has(row[0], char.IsLower) || Has(row[1], char.IsLower))
        );

    private static bool Has(string text, Predicate<char> match)
    {
        foreach (char character in text)
        {
            if (match(character))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether blank lines stand between rows, and not between all of them.</summary>
    private bool HasGroupsOfRows()
    {
        int groups = 0;
        for (int i = 0; i < sample.Lines.Length; i++)
        {
            groups += sample.Lines[i].Length > 0 && (i == 0 || sample.Lines[i - 1].Length == 0) ? 1 : 0;
        }

        return groups > 1 && groups < sample.Rows.Length;
    }

    /// <summary>Whether the first column counts the tokens of each sentence.</summary>
    private bool IsNumbering()
    {
        int previous = -1;
        int rising = 0;
        int astray = 0;
        foreach (string[] row in rows)
        {
            bool numeric = int.TryParse(row[0], NumberStyles.None, CultureInfo.InvariantCulture, out int number);
            rising += numeric && number == previous + 1 && number > 1 ? 1 : 0;
            astray += numeric && (number <= 1 || number == previous + 1) ? 0 : 1;
            previous = number;
        }

        // Two columns may as well be digits and their tags, unless the second is too varied for tags.
        bool roomForWords = width > 2 || (rows.Length >= Telling && 3 * Values(1).Length > rows.Length);
        return roomForWords && rising > 0 && 3 * rising >= rows.Length && 10 * astray <= rows.Length;
    }

    /// <summary>The last column, unless that is only a filler or a note, such as the annotator's name.</summary>
    private int TagColumn(int word, bool numbered)
    {
        int last = width - 1;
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
}
