using Hmm.Text;

namespace Hmm.Corpora.Formats;

/// <summary>Finds a CSV file's header among its first lines, and what the columns hold from their names.</summary>
internal static class CsvHeader
{
    private const string Separators = ",;\t";
    private const int MostTitleLines = 20;

    // The likeliest first. Names are compared without their case, spaces and punctuation.
    private static readonly string[] WordNames =
    [
        "word",
        "token",
        "form",
        "words",
        "tokens",
        "wordform",
        "symbol",
        "observation",
        "text",
    ];
    private static readonly string[] TagNames =
    [
        "tag",
        "tags",
        "label",
        "labels",
        "ner",
        "nertag",
        "nertags",
        "upos",
        "pos",
        "postag",
        "xpos",
        "chunk",
        "state",
    ];
    private static readonly string[] SentenceNames =
    [
        "sentenceid",
        "sentid",
        "sentenceno",
        "sentencenumber",
        "sentencenum",
        "sentenceidx",
        "sentenceindex",
        "sentno",
        "sentence",
        "sent",
        "sid",
        "sequenceid",
        "seqid",
        "sequence",
        "seq",
    ];

    /// <returns>Null if no line is a header that names a column of words.</returns>
    /// <param name="sample">The file's first lines.</param>
    /// <param name="certain">Whether the file is known to be CSV, so that one known name is proof enough.</param>
    public static Layout? Find(Sample sample, bool certain)
    {
        for (int line = 0; line < Math.Min(MostTitleLines, sample.Lines.Length); line++)
        {
            string row = sample.Untrimmed[line];
            foreach (char separator in Separators)
            {
                if (
                    (row.Contains(separator) || (certain && !row.AsSpan().ContainsAny(Separators)))
                    && IsHeader(sample, line, separator, certain)
                )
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
            $"{sample.Name}:1: this reads as CSV, but no header names the words' column in {Quoting.Quote(sample.Rows.FirstOrDefault() ?? "")}. "
                + "Start with a row such as sentence,word,tag, or name another --format."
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

    private static Layout Describe(Sample sample, int line, char separator)
    {
        var layout = new Layout("csv")
        {
            Separator = separator,
            HeaderLine = line + 1,
            Unquoted = separator == '\t' && HasLooseQuotes(sample),
        };
        string[][] rows = CsvRows.Cells(string.Join('\n', sample.Untrimmed[line..]), layout);
        string[] names = rows[0][..(Array.FindLastIndex(rows[0], name => name.Length > 0) + 1)];
        string[] keys = Array.ConvertAll(names, Key);
        int word = IndexOfAny(keys, WordNames) is >= 0 and int found ? found : throw Missing(sample);
        int sentence = IndexOfAny(keys, SentenceNames);
        sentence =
            sentence >= 0
                ? sentence
                : Array.FindIndex(keys, key => key.StartsWith("sentence", StringComparison.Ordinal));
        sentence = sentence >= 0 ? sentence : RepeatingId(keys, rows);
        int tag = IndexOfAny(keys, TagNames);
        tag =
            tag >= 0 ? tag
            : names.Length - 1 > word && names.Length - 1 != sentence ? names.Length - 1
            : -1;
        return layout with
        {
            Names = names,
            Columns = names.Length,
            WordColumn = word,
            TagColumn = tag,
            SentenceColumn = sentence,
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

    private static int IndexOfAny(string[] keys, string[] names) =>
        Array.Find(names, name => Array.IndexOf(keys, name) >= 0) is { } found ? Array.IndexOf(keys, found) : -1;

    private static string Key(string name)
    {
        const int Longest = 40;
        Span<char> key = stackalloc char[Longest];
        int length = 0;
        foreach (char character in name.AsSpan(0, Math.Min(name.Length, Longest)))
        {
            key[length] = char.ToLowerInvariant(character);
            length += char.IsLetterOrDigit(character) ? 1 : 0;
        }

        return new string(key[..length]);
    }
}
