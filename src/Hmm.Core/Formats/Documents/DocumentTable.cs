using System.Text;
using Hmm.Formats.Tables;
using static Hmm.Formats.Tables.HeaderNames;

namespace Hmm.Formats.Documents;

/// <summary>The first rows of a table with a text in each.</summary>
/// <param name="Bare">Its separator, quoting and header line.</param>
/// <param name="Rows">Its rows, from the header on.</param>
/// <param name="Text">The text's column; -1 if it has running text under another name.</param>
internal sealed record DocumentTable(Sample Sample, Layout Bare, string[][] Rows, int Text)
{
    private const int MaxTitleLines = 5;

    public static DocumentTable? Find(Sample sample)
    {
        var options = sample.Options;
        int first = Array.FindIndex(sample.Lines, line => line.Length > 0);
        if (first < 0 || (options.WordColumn is not null && options.TextColumn is null))
        {
            return null;
        }

        for (int line = first; line < Math.Min(first + MaxTitleLines, sample.Lines.Length); line++)
        {
            string row = sample.Untrimmed[line];
            foreach (char separator in CsvHeader.Separators)
            {
                bool fits =
                    row.Contains(separator)
                    || (separator == ',' && line == first && !row.AsSpan().ContainsAny(CsvHeader.Separators + '|'));
                if (fits && WithHeader(sample, line, separator, line == first) is { } table)
                {
                    return table;
                }
            }
        }

        // Databases also put bars between cells. Markdown's tables have spaces around theirs.
        bool barred = sample.Lines[first].Contains('|') && !sample.Lines[first].Contains(' ');
        return (barred ? WithHeader(sample, first, '|', first: true) : null) ?? WithoutHeader(sample, first);
    }

    public Layout Describe(Layout layout)
    {
        string[] names = Bare.HeaderLine > 0 ? CsvHeader.NamesIn(Rows[0]) : [];
        string[][] body = Rows[(names.Length > 0 ? 1 : 0)..];
        if (Text < 0)
        {
            throw DocumentsDetector.NoText(
                Sample,
                [.. names.Where((_, column) => CsvHeader.HoldsSentences(Rows, column))]
            );
        }

        int width = names.Length > 0 ? names.Length : Rows[0].Length;
        int labels = Enumerable
            .Range(0, width)
            .FirstOrDefault(column => column != Text && body.Any(row => HasSpans(row, column)), -1);
        return layout with
        {
            Separator = Bare.Separator,
            Unquoted = Bare.Unquoted,
            HeaderLine = Bare.HeaderLine,
            Names = names,
            Columns = width,
            WordColumn = -1,
            TextColumn = Text,
            TextField = names.ElementAtOrDefault(Text),
            Labels = labels < 0 ? null : names.ElementAtOrDefault(labels) ?? $"{labels + 1}",
        };
    }

    private static bool HasSpans(string[] row, int column) =>
        row.ElementAtOrDefault(column) is ['[' or '{', ..] cell
        && LabelledSpans.AreIn(PythonLiteral.ToJson(Encoding.UTF8.GetBytes(cell)));

    private static DocumentTable? WithHeader(Sample sample, int line, char separator, bool first)
    {
        var options = sample.Options;
        string[] cells = sample.Untrimmed[line].Split(separator);
        string[] keys = Array.ConvertAll(cells, Key);
        string wanted = options.TextColumn
            ?? (options.Remembered?.Text is { } known && keys.Contains(Key(known)) ? known : "text");
        bool numbered = wanted.All(char.IsAsciiDigit) && first;
        bool named = keys.Contains(Key(wanted));
        bool told = options.TextColumn is not null || options.Format == "documents";

        // A header's cells are short, and after a comma and a space prose has more than one word.
        bool plausible = Array.TrueForAll(cells, cell =>
            Sample.Words(cell).Length <= 4
            && (told || (first && named && Sample.Words(cell).Length == 1) || cell is not [' ', ..])
        );
        if (!plausible || !(named || numbered || (first && (told || IndexOfAny(keys, ProseNames) >= 0))))
        {
            return null;
        }

        var bare = CsvHeader.Bare(sample, line, separator);
        string[][] rows = CsvRows.Cells(string.Join('\n', sample.Untrimmed[line..]), bare);
        string[] names = rows is [var top, ..] ? top : [];
        int text = HeaderNames.Find(names, names.Length, wanted);
        if (told)
        {
            // A first row with a sentence in it is no header.
            bool headless =
                text < 0
                    ? Array.Exists(names, name => Sample.Words(name).Length > 2)
                    : numbered && names[text].Contains(' ');
            return headless ? null : new(sample, bare, rows, text);
        }

        keys = Array.ConvertAll(names, Key);
        bool isTable =
            names.Length > 1
            || (
                text >= 0
                && Path.GetFileName(sample.Name)
                    .Split('.')
                    .Skip(1)
                    .Any(part => part is "csv" or "tsv" or "xlsx" or "xls")
            );
        bool hasWords = keys.Where((_, column) => column != text)
            .Any(key => WordNames.Contains(key) && !ProseNames.Contains(key));
        bool hasTags = IndexOfAny(keys, TagNames) >= 0;
        bool prose =
            text >= 0
                ? IsProse(rows, text, hasTags || IndexOfAny(keys, SentenceNames) >= 0)
                : IndexOfAny(keys, ProseNames) is >= 0 and int other && CsvHeader.HoldsSentences(rows, other);
        return isTable && prose && !(hasWords && (hasTags || text < 0)) ? new(sample, bare, rows, text) : null;
    }

    /// <summary>A column called text holds tokens if it has no spaces, or few where it has tags beside it.</summary>
    private static bool IsProse(string[][] rows, int column, bool likeTokens)
    {
        string[] cells =
        [
            .. rows.Skip(1).Select(row => row.ElementAtOrDefault(column) ?? "").Where(cell => cell.Length > 0),
        ];
        int prose = Sample.Count(cells, cell =>
            cell.Contains(' ')
            || (
                cell.Length > 3
                && cell.EnumerateRunes().Any(rune => SentenceTerminals.Has(rune) && SentenceTerminals.IsCertain(rune))
            )
        );
        return likeTokens ? prose > 0 && 2 * prose >= cells.Length : 10 * prose >= cells.Length;
    }

    /// <summary>
    /// Without a header, the text is the column that the user numbers, or the one that holds sentences.
    /// </summary>
    private static DocumentTable? WithoutHeader(Sample sample, int first)
    {
        string? wanted = sample.Options.TextColumn;
        bool told = wanted is not null || sample.Options.Format == "documents";
        if (
            !told
            && (!sample.IsTabbed || sample.Lines.AsSpan().Trim("").Contains("") || sample.Rows[0][0] is '#' or '<')
        )
        {
            return null;
        }

        char separator = sample.IsTabbed ? '\t' : ',';
        var bare = CsvHeader.Bare(sample, first, separator) with { HeaderLine = 0 };
        string[][] rows = CsvRows.Cells(string.Join('\n', sample.Untrimmed[first..]), bare);
        int width = rows is [var top, ..] ? top.Length : 0;
        int[] prose =
        [
            .. Enumerable
                .Range(0, width)
                .Where(column =>
                    2 * Sample.Count(rows, row => row.Length == width && Sample.Words(row[column]).Length >= 3)
                    > rows.Length
                ),
        ];

        // A word and its tag may have a note beside them.
        bool tagged =
            width > 2
            && Enumerable
                .Range(0, width)
                .Any(column => rows.All(row => row.Length > column && FamiliarNames.IsTag(row[column])));
        int text =
            wanted is not null ? HeaderNames.Find([], width, wanted)
            : prose is [var only] && !tagged ? only
            : -1;
        return text >= 0 ? new(sample, bare, rows, text) : null;
    }
}
