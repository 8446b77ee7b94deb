using static Hmm.Formats.Tables.HeaderNames;

namespace Hmm.Formats.Tables;

/// <summary>Finds a CSV file's header among its first lines, and what the columns hold from their names.</summary>
internal static class CsvHeader
{
    public const string Separators = ",;\t";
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

        return Numbered(sample);
    }

    /// <summary>Whether the rows are short cells between the same number of commas or semicolons.</summary>
    public static bool IsTableWithoutHeader(Sample sample) =>
        sample.Rows.Length > 2 && !sample.IsTabbed && (Regular(sample, ',') || Regular(sample, ';'));

    public static HmmException Missing(Sample sample) =>
        new(
            $"{sample.Name}:1: this reads as CSV, but no header names the words' column "
                + $"in {Quoting.Quote(sample.Rows.FirstOrDefault() ?? "")}. "
                + "Start with a row such as sentence,word,tag, give `wordColumn`, or name another `format`."
        );

    /// <summary>A header's names, without the empty cells after them.</summary>
    public static string[] NamesIn(string[] header) =>
        header[..(Array.FindLastIndex(header, name => name.Length > 0) + 1)];

    /// <summary>The layout of columns between spaces, whose first row is a header.</summary>
    public static Layout DescribeSpaced(Sample sample, Layout layout, string[][] rows)
    {
        int line = Array.IndexOf(sample.Lines, sample.Body.FirstOrDefault());
        layout = WithColumns(sample, line, layout, rows);
        int parting = layout.DocumentColumns is [var first, ..] ? first : layout.SentenceColumn;
        return parting < 0 || sample.Options.SequenceColumn is not null
            ? layout
            : throw new HmmException(
                $"{sample.Name}:{line + 1}: a column such as {Quoting.Quote(rows[0][parting])} "
                    + "parts sentences only in CSV. Put tabs or commas between the columns, in place of spaces, or "
                    + "name it as the `sequenceColumn`."
            );
    }

    /// <summary>The header of a column that tagging adds.</summary>
    public static string NewName(Layout layout, Selection selection)
    {
        string name =
            selection.Column is { } given && !given.All(char.IsAsciiDigit) ? given : selection.Adding?.Prefix + "tag";
        for (int n = 1; layout.Names.Contains(name, StringComparer.OrdinalIgnoreCase); n++)
        {
            name = n == 1 ? "predicted" : $"predicted{n}";
        }

        return name;
    }

    public static bool HoldsSentences(string[][] rows, int column)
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
                + "Give `format` documents, and name it as the `textColumn`. "
                + "If each cell is one token, call the column word."
        );

    private static bool Regular(Sample sample, char separator)
    {
        int count = sample.Rows.FirstOrDefault().AsSpan().Count(separator);
        return count > 0
            && Sample.Count(sample.Rows, row => row.AsSpan().Count(separator) == count && !row.Contains(' '))
                >= 0.6 * sample.Rows.Length;
    }

    private static bool IsHeader(Sample sample, int line, char separator, bool certain)
    {
        string[] keys = Array.ConvertAll(sample.Untrimmed[line].Split(separator), Key);
        bool named = sample.NamesWords(sample.Untrimmed[line].Split(separator));
        bool numbered = sample.Options.WordColumn?.All(char.IsAsciiDigit) == true && IndexOfAny(keys, TagNames) >= 0;
        if (IndexOfAny(keys, WordNames) < 0 && !named && !numbered)
        {
            return false;
        }

        // "word" may as well be a token in a file of columns, or part of a sentence.
        bool second =
            named
            || (sample.Options.SequenceColumn is { } sequence && keys.Contains(Key(sequence)))
            || IndexOfAny(keys, SentenceNames) >= 0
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

    public static Layout Bare(Sample sample, int line, char separator) =>
        new("csv")
        {
            Separator = separator,
            HeaderLine = line + 1,
            Unquoted = separator == '\t' && HasLooseQuotes(sample),
        };

    /// <summary>
    /// The layout of cells between commas or semicolons, with no known names, whose words the user numbered.
    /// </summary>
    private static Layout? Numbered(Sample sample)
    {
        char separator = Regular(sample, ',') ? ',' : ';';
        if (sample.Options.WordColumn?.All(char.IsAsciiDigit) != true || sample.IsTabbed || !Regular(sample, separator))
        {
            return null;
        }

        int line = Array.FindIndex(sample.Lines, row => row.Length > 0);
        var layout = Bare(sample, line, separator);
        string[][] rows = CsvRows.Cells(string.Join('\n', sample.Untrimmed[line..]), layout);

        // A token's row has a cell that comes again in its column, or a familiar tag. A header has none.
        bool headed = !rows[0]
            .Index()
            .Any(cell =>
                FamiliarNames.IsTag(cell.Item)
                || rows.Skip(1).Any(row => row.ElementAtOrDefault(cell.Index) == cell.Item)
            );
        string[] numbers = [.. rows[0].Select((_, column) => $"{column + 1}")];
        return headed
            ? WithColumns(sample, line, layout, rows)
            : WithColumns(sample, line, layout, [numbers, .. rows]) with
            {
                Names = [],
                HeaderLine = 0,
            };
    }

    private static Layout Describe(Sample sample, int line, char separator)
    {
        var layout = Bare(sample, line, separator);
        return WithColumns(sample, line, layout, CsvRows.Cells(string.Join('\n', sample.Untrimmed[line..]), layout));
    }

    private static Layout WithColumns(Sample sample, int line, Layout layout, string[][] rows)
    {
        string[] names = NamesIn(rows[0]);
        string[] keys = Array.ConvertAll(names, Key);
        var options = sample.Options;
        int word =
            sample.Find(names, names.Length, options.WordColumn, "`wordColumn`")
            ?? sample.Recall(names, names.Length, memory => memory.Word)
            ?? (IndexOfAny(keys, WordNames) is >= 0 and int found ? found : throw Missing(sample));
        if (options.WordColumn is null && ProseNames.Contains(keys[word]) && HoldsSentences(rows, word))
        {
            throw NotTokens(sample, line, names[word]);
        }

        int[] documents = [.. Enumerable.Range(0, keys.Length).Where(column => IsDocument(keys[column]))];
        int sentence = sample.Find(names, names.Length, options.SequenceColumn, "`sequenceColumn`")
            ?? sample.Recall(names, names.Length, memory => memory.Sequence)
            ?? IndexOfAny(keys, SentenceNames);
        sentence =
            sentence >= 0
                ? sentence
                : Array.FindIndex(keys, key => key.StartsWith("sentence", StringComparison.Ordinal));
        sentence = sentence >= 0 ? sentence : RepeatingId(keys, rows);
        sentence = sentence >= 0 || documents.Length > 0 ? sentence : GroupingId(keys, rows, word);
        int tag = IndexOfAny([.. keys.Select((key, column) => column == word ? "" : key)], TagNames);
        tag =
            tag >= 0 ? tag
            : layout.Format == "columns" && FirstSpans(rows, word, names.Length) is >= 0 and int spans ? spans
            : names.Length - 1 > word && names.Length - 1 != sentence && !IsDocument(keys[^1]) ? names.Length - 1
            : -1;
        return layout with
        {
            Names = names,
            Columns = names.Length,
            WordColumn = word,
            TagColumn = tag,
            SentenceColumn = sentence,
            DocumentColumns = options.SequenceColumn is null ? documents : [],
            NamedWords = options.WordColumn is not null,
            NamedSequence = options.SequenceColumn is not null,
            FirstRow =
                names.Length > 2
                    ? rows.ElementAtOrDefault(1)?.Select(cell => cell[..Math.Min(cell.Length, 100)]).ToArray()
                    : null,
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

    /// <summary>The first column of span tags after the words, unless the last column has such tags too.</summary>
    private static int FirstSpans(string[][] rows, int word, int width)
    {
        var roles = new ColumnRoles(Array.FindAll(rows[1..], row => row.Length >= width), width);
        return roles.MarksSpans(width - 1)
            ? -1
            : Enumerable.Range(word + 1, width - word - 1).FirstOrDefault(roles.MarksSpans, -1);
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

    /// <summary>
    /// Where no blank row parts sentences, any id does whose values stand in runs and never come back.
    /// </summary>
    private static int GroupingId(string[] keys, string[][] rows, int word)
    {
        string[][] body = [.. rows.Skip(1).Reverse().SkipWhile(row => row.Length < keys.Length).Reverse()];
        var roles = new ColumnRoles(body, keys.Length);
        bool IsId(int column) =>
            keys[column].EndsWith("id", StringComparison.Ordinal)
            || (column < word && roles.Most(row => row[column].Any(char.IsAsciiDigit)));
        return Array.Exists(body, row => row.Length < keys.Length || row[word].Length == 0)
            ? -1
            : Enumerable
                .Range(0, keys.Length)
                .Where(column => column != word && IsId(column) && roles.IsGrouping(column))
                .OrderByDescending(column => roles.Values(column).Length)
                .FirstOrDefault(-1);
    }

    /// <summary>Programs write tab-separated files without quoting, and spreadsheets with it.</summary>
    private static bool HasLooseQuotes(Sample sample) =>
        sample
            .Rows.SelectMany(row => row.Split('\t'))
            .Any(cell => cell == "\"" || (cell is ['"', .., not '"'] && cell.AsSpan().Count('"') % 2 == 0));
}
