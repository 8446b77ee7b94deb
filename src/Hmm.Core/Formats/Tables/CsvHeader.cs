using static Hmm.Formats.Tables.HeaderNames;

namespace Hmm.Formats.Tables;

/// <summary>Finds a CSV file's header among its first lines, and what the columns hold from their names.</summary>
internal static class CsvHeader
{
    private const string Separators = ",;\t";
    private const int MaxTitleLines = 20;

    /// <returns>Null if no line is a header that names a column of words.</returns>
    /// <param name="sample">The file's first lines.</param>
    /// <param name="certain">Whether the file is known to be CSV, so that one known name is proof enough.</param>
    public static Layout? Find(Sample sample, bool certain)
    {
        for (int line = 0; line < Math.Min(MaxTitleLines, sample.Lines.Length); line++)
        {
            string row = sample.Untrimmed[line];
            foreach (char separator in Separators)
            {
                bool fits = row.Contains(separator) || (certain && !row.AsSpan().ContainsAny(Separators));
                if (fits && IsHeader(sample, line, separator, certain))
                {
                    return Describe(sample, line, separator);
                }
            }
        }

        return null;
    }

    /// <summary>Whether the rows are short cells between the same number of commas or semicolons.</summary>
    public static bool IsTableWithoutHeader(Sample sample) =>
        sample.Rows.Length > 2 && !sample.IsTabbed && (Regular(sample, ',') || Regular(sample, ';'));

    public static HmmException Missing(Sample sample) =>
        new(
            $"{sample.Name}:1: this reads as CSV, but no header names the words' column "
                + $"in {Quoting.Quote(sample.Rows.FirstOrDefault() ?? "")}. "
                + "Start with a row such as sentence,word,tag, or name another `format`."
        );

    /// <returns>The refusal of a table that has a sentence or more in each row, if the file is one.</returns>
    public static HmmException? Sentences(Sample sample)
    {
        int line = Array.FindIndex(sample.Lines, row => row.Length > 0);
        foreach (char separator in line < 0 ? "" : Separators)
        {
            string[] names = sample.Untrimmed[line].Split(separator);
            if (
                names.Length > 1
                && Array.TrueForAll(names, name => name is not [' ', ..] && Sample.Words(name).Length <= 3)
                && IndexOfAny(Array.ConvertAll(names, Key), ProseNames) is >= 0 and int column
            )
            {
                string below = string.Join('\n', sample.Untrimmed[line..]);
                string[][] rows = CsvRows.Cells(below, Bare(sample, line, separator));
                if (HoldsSentences(rows, column))
                {
                    return NotTokens(sample, line, names[column].Trim('"'));
                }
            }
        }

        return null;
    }

    /// <summary>The layout of columns between spaces, whose first row is a header.</summary>
    public static Layout DescribeSpaced(Sample sample, Layout layout, string[][] rows)
    {
        int line = Array.IndexOf(sample.Lines, sample.Body.FirstOrDefault());
        layout = WithColumns(sample, line, layout, rows);
        int parting = layout.DocumentColumns is [var first, ..] ? first : layout.SentenceColumn;
        return parting < 0
            ? layout
            : throw new HmmException(
                $"{sample.Name}:{line + 1}: a column such as {Quoting.Quote(rows[0][parting])} "
                    + "parts sentences only in CSV. Put tabs or commas between the columns, in place of spaces."
            );
    }

    /// <summary>The header of a column that tagging adds.</summary>
    public static string NewName(Layout layout, Selection selection)
    {
        string name = selection.Column is { } given && !given.All(char.IsAsciiDigit) ? given : "tag";
        for (int n = 1; layout.Names.Contains(name, StringComparer.OrdinalIgnoreCase); n++)
        {
            name = n == 1 ? "predicted" : $"predicted{n}";
        }

        return name;
    }

    private static bool HoldsSentences(string[][] rows, int column)
    {
        string[] cells =
        [
            .. rows.Skip(1).Where(row => row.Length > column && row[column].Length > 0).Select(row => row[column]),
        ];
        return cells.Length > 0 && 2 * Sample.Count(cells, cell => cell.Contains(' ')) >= cells.Length;
    }

    private static HmmException NotTokens(Sample sample, int line, string name) =>
        new(
            $"{sample.Name}:{line + 1}: the column {Quoting.Quote(name)} holds whole sentences, "
                + "and CSV is read as a token a row. "
                + "Save that column alone, without its header, and give `format` text. "
                + "If each cell is one token, call the column word."
        );

    private static bool Regular(Sample sample, char separator)
    {
        int count = sample.Rows[0].AsSpan().Count(separator);
        return count > 0
            && Sample.Count(sample.Rows, row => row.AsSpan().Count(separator) == count && !row.Contains(' '))
                >= 0.6 * sample.Rows.Length;
    }

    private static bool IsHeader(Sample sample, int line, char separator, bool certain)
    {
        string[] keys = Array.ConvertAll(sample.Untrimmed[line].Split(separator), Key);
        if (IndexOfAny(keys, WordNames) < 0)
        {
            return false;
        }

        // "word" may as well be a token in a file of columns, or part of a sentence.
        bool second =
            IndexOfAny(keys, SentenceNames) >= 0
            || IndexOfAny(keys, TagNames) >= 0
            || (sample.Column is { } column && keys.Contains(Key(column)));
        string[] below = Array.FindAll(sample.Untrimmed[(line + 1)..], row => row.Trim().Length > 0);
        int fitting = Sample.Count(below, row =>
            row.AsSpan().Count(separator) >= keys.Count(key => key.Length > 0) - 1
        );
        bool first = Array.TrueForAll(sample.Lines[..line], above =>
            above.Split(separator, StringSplitOptions.RemoveEmptyEntries).Length < 2
        );
        return certain
            || (second && 2 * fitting >= below.Length && (first || separator != '\t'))
            || (
                separator != '\t'
                && first
                && below.Length > 0
                && fitting == below.Length
                && !sample.Lines[line].Contains(separator + " ")
            );
    }

    private static Layout Bare(Sample sample, int line, char separator) =>
        new("csv")
        {
            Separator = separator,
            HeaderLine = line + 1,
            Unquoted = separator == '\t' && HasLooseQuotes(sample),
        };

    private static Layout Describe(Sample sample, int line, char separator)
    {
        var layout = Bare(sample, line, separator);
        return WithColumns(sample, line, layout, CsvRows.Cells(string.Join('\n', sample.Untrimmed[line..]), layout));
    }

    private static Layout WithColumns(Sample sample, int line, Layout layout, string[][] rows)
    {
        string[] names = rows[0][..(Array.FindLastIndex(rows[0], name => name.Length > 0) + 1)];
        string[] keys = Array.ConvertAll(names, Key);
        int word = IndexOfAny(keys, WordNames) is >= 0 and int found ? found : throw Missing(sample);
        if (ProseNames.Contains(keys[word]) && HoldsSentences(rows, word))
        {
            throw NotTokens(sample, line, names[word]);
        }

        int[] documents = [.. Enumerable.Range(0, keys.Length).Where(column => IsDocument(keys[column]))];
        int sentence = IndexOfAny(keys, SentenceNames);
        sentence =
            sentence >= 0
                ? sentence
                : Array.FindIndex(keys, key => key.StartsWith("sentence", StringComparison.Ordinal));
        sentence = sentence >= 0 ? sentence : RepeatingId(keys, rows);
        int tag = IndexOfAny(keys, TagNames);
        tag =
            tag >= 0 ? tag
            : names.Length - 1 > word && names.Length - 1 != sentence && !IsDocument(keys[^1]) ? names.Length - 1
            : -1;
        return layout with
        {
            Names = names,
            Columns = names.Length,
            WordColumn = word,
            TagColumn = tag,
            SentenceColumn = sentence,
            DocumentColumns = documents,
            SampleTags =
                tag < 0
                    ? []
                    :
                    [
                        .. rows.Skip(1)
                            .Where(row => row.Length > Math.Max(tag, word) && row[word].Length > 0)
                            .Select(row => row[tag])
                            .Distinct()
                            .Take(20),
                    ],
        };
    }

    /// <summary>
    /// A column called id numbers the sentences if most rows repeat the one above, and else the rows.
    /// </summary>
    private static int RepeatingId(string[] keys, string[][] rows)
    {
        int id = Array.IndexOf(keys, "id");
        string[] values =
            id < 0 ? [] : [.. rows.Skip(1).Where(row => row.Length >= keys.Length).Select(row => row[id])];
        return 3 * values.Skip(1).Where((value, above) => value == values[above]).Count() > values.Length ? id : -1;
    }

    /// <summary>Programs write tab-separated files without quoting, and spreadsheets with it.</summary>
    private static bool HasLooseQuotes(Sample sample) =>
        sample
            .Rows.SelectMany(row => row.Split('\t'))
            .Any(cell => cell == "\"" || (cell is ['"', .., not '"'] && cell.AsSpan().Count('"') % 2 == 0));
}
