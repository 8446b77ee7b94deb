namespace Hmm.Formats.Tables;

/// <summary>Finds out whether a file is a table of columns, and which columns hold its words and tags.</summary>
internal sealed class ColumnSample
{
    private const int Telling = ColumnRoles.Telling;

    private readonly Sample sample;
    private readonly string[] body;
    private readonly char separator;
    private readonly int width;
    private readonly string[][] rows; // those of the commonest width
    private readonly string[]? header;
    private readonly ColumnRoles roles;

    /// <param name="isToken">Tells the lines of tokens from the others, in a format that has its own way to.</param>
    public ColumnSample(Sample sample, Predicate<string>? isToken = null)
    {
        this.sample = sample;
        body = isToken is null ? sample.Body : Array.FindAll(sample.Rows, isToken);

        // Where every row starts with a number, no token starts with #.
        string[] uncommented = Array.FindAll(body, row => row[0] != '#');
        bool numbered =
            uncommented.Length > 1
            && Array.TrueForAll(uncommented, row => char.IsAsciiDigit(row[0]) && Sample.Words(row).Length > 2);
        body = numbered ? uncommented : body;
        separator = 2 * Sample.Count(body, row => row.Contains('\t')) > body.Length ? '\t' : ' ';
        string[][] all = Array.ConvertAll(body.Length > 0 ? body : sample.Rows, Cells);
        width = CommonestWidth(all);
        rows = Array.FindAll(all, row => row.Length == width);
        if (
            isToken is null
            && all.Length > 1
            && all[0].Length == width
            && (separator == ' ' ? HeaderNames.IsSpaced(all[0]) || sample.NamesWords(all[0]) : NamesLayers(all))
        )
        {
            header = all[0];
            rows = rows[1..];
        }

        roles = new ColumnRoles(rows, width);
    }

    public ColumnRoles Roles => roles;

    /// <summary>
    /// Between spaces, columns differ from lines of words only by their regular width and their tags.
    /// </summary>
    public bool IsTable()
    {
        double regular = (rows.Length + (header is null ? 0 : 1)) / Math.Max(1.0, body.Length);
        if (separator == '\t' || header is not null || sample.Options.WordColumn is not null)
        {
            return regular >= 0.5;
        }

        return body.Length > 1
            && (
                width == 1
                    ? regular >= 0.9
                    : (
                        regular >= 0.5
                        && rows.Length > 1
                        && (
                            LooksLikeTags(width - 1)
                            || roles.IsTagFirst()
                            || (width == 3 && LooksLikeTags(1) && roles.IsLemma(2, 0))
                        )
                    ) || (regular >= 0.75 && HasGroupsOfRows())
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
            || sample.Options.WordColumn is not null
            || Enumerable.Range(1, last).Any(roles.MarksSpans)
            || Most(row => row[last] == "_" || FamiliarNames.IsTag(row[last]))
            || (width > 2 && roles.IsNumbering(0) && !Most(row => IsNumber(row[1])))
            || roles.IsTagFirst()
            || (width == 3 && LooksLikeTags(1) && roles.IsLemma(2, 0))
        )
        {
            return true;
        }

        // A sentence's last word may as well stand elsewhere in another, and a tag does not.
        HashSet<string> words = [.. rows.Select(row => row[0])];
        bool apart = !Most(row => words.Contains(row[last]) || !Has(row[last], char.IsLetterOrDigit));
        bool grouped = apart && HasGroupsOfRows();
        bool recurring = 2 * roles.Values(last).Length <= rows.Length;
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

    /// <param name="layout">Its names, and its columns of words and tags, stay if it has them.</param>
    public Layout Describe(Layout layout)
    {
        if (header is not null)
        {
            return CsvHeader.DescribeSpaced(sample, layout with { Separator = separator }, [header, .. rows]);
        }

        string[] names = layout.Names.Count == width ? [.. layout.Names] : [];
        int ids = roles.LeadingIds();
        int usual =
            layout.WordColumn > 0 ? Math.Min(layout.WordColumn, width - 1)
            : roles.IsTagFirst() ? 1
            : ids;
        int word = sample.Find(names, width, sample.Options.WordColumn, "`wordColumn`") ?? usual;
        int tag =
            layout.TagColumn >= 0 && layout.TagColumn < width && layout.TagColumn != word ? layout.TagColumn
            : word < width - 1 ? roles.TagColumn(word, ids > 0)
            : word > ids ? word - 1
            : -1;
        bool unparted = !sample.Lines.AsSpan().Trim("").Contains("");
        int[] groups = unparted ? [.. Enumerable.Range(0, Math.Min(ids, word)).Where(roles.IsGrouping)] : [];
        int? sequence = sample.Find(names, width, sample.Options.SequenceColumn, "`sequenceColumn`")
            ?? sample.Recall(names, width, memory => memory.Sequence);
        int[] stars =
        [
            .. Enumerable.Range(0, width).Where(column => column != word && width > 1 && roles.MarksStars(column)),
        ];
        return layout with
        {
            Separator = separator,
            Columns = width,
            Names = names,
            WordColumn = word,
            TagColumn = tag,
            SampleTags = tag < 0 ? [] : [.. roles.Values(tag).Take(20)],
            FirstRow = width > 2 && rows.Length > 0 ? rows[0] : null,
            NamedWords = sample.Options.WordColumn is not null,
            NamedSequence = sample.Options.SequenceColumn is not null,
            SentenceColumn = sequence ?? (groups.Length > 0 ? groups[^1] : -1),
            DocumentColumns = sequence is null && groups.Length > 1 ? groups[..^1] : [],
            EndTag = unparted && sequence is null && groups.Length == 0 ? roles.EndTag(tag) : null,
            WordPrefix = roles.Language(word),
            Comment = layout.Comment ?? (ids > 0 && word > 0 ? "#" : Heading()),
            SpanColumns = layout.SpanColumns ?? (stars.Length > 0 ? stars : null),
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

    /// <summary>
    /// Whether the first row calls one column the words', and stands above span tags with something that is none.
    /// </summary>
    private static bool NamesLayers(string[][] all)
    {
        string[] names = all[0];
        var below = new ColumnRoles(Array.FindAll(all[1..], row => row.Length == names.Length), names.Length);
        return HeaderNames.Key(names[0]) is "token" or "word" or "form"
            && Enumerable
                .Range(1, names.Length - 1)
                .Any(column =>
                    below.MarksSpans(column)
                    && names[column].Length > 1
                    && !SpanCoding.AreSpanTags([names[column], .. below.Values(column)])
                );
    }

    private static bool IsNumber(string cell) => cell.All(char.IsAsciiDigit);

    private bool Most(Predicate<string[]> match) => roles.Most(match);

    private string[] Cells(string row) =>
        separator == '\t' ? row.Split('\t', StringSplitOptions.TrimEntries) : Sample.Words(row);

    /// <summary>How the comment starts that stands above most sentences, such as <c># id</c>, if one does.</summary>
    private string? Heading()
    {
        string[] firsts =
        [
            .. sample.Lines.Where((line, i) => line.Length > 0 && (i == 0 || sample.Lines[i - 1].Length == 0)),
        ];
        string? key = Array.Find(firsts, line => line is ['#', ' ', >= 'a' and <= 'z', ..]) is { } comment
            ? Sample.Words(comment)[1]
            : null;
        return
            key is not null
            && width > 1
            && !roles.Values(1).Contains(key)
            && 2 * Sample.Count(firsts, line => line.StartsWith($"# {key}", StringComparison.Ordinal)) > firsts.Length
            ? $"# {key}"
            : null;
    }

    /// <summary>Whether a column is in capitals, unlike the words.</summary>
    private bool LooksLikeTags(int column) =>
        roles.MarksSpans(column)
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
}
