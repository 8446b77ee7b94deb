using Hmm.Formats.Tables;

namespace Hmm.Formats.Readings;

/// <summary>Finds a table that has numbers and no words.</summary>
/// <remarks>
/// Whole numbers may be ids or symbols, so only fractions or commas make a file readings, unless readings are wanted.
/// </remarks>
internal sealed class ReadingsDetector : FormatDetector
{
    public override string Sign => "columns of numbers, and none of words";

    private static readonly string[] SequenceNames =
    [
        "sequence", "seq", "session", "recording", "utterance", "utt", "series", "trial", "episode", "subject", "track",
    ];

    private static readonly string[] NumberNames = ["id", "no", "num", "number", "name", ""];

    public override bool Claims(Sample sample)
    {
        if (sample.Options is not { WordColumn: null, TextColumn: null } || !MayBeNumbers(sample))
        {
            return false;
        }

        if (TableSample.Of(sample) is not { Layout: var layout } table || NamesWords(table, sample))
        {
            return false;
        }

        int[] all = [.. Enumerable.Range(0, layout.Columns)];
        if (layout.Names.Count == 0)
        {
            return sample.Options.Observes
                ? table.IsNumeric(0) || layout.Separator is not ('\t' or ' ')
                : table.Rows.Length > 2 && table.IsReal(0) && all[..^1].All(table.IsNumeric);
        }

        bool spaced = layout.Separator is '\t' or ' ';
        return sample.Options.Observes
            || (
                layout.Names.Count(name => name == "_") < 2
                && !all.Any(column => IsWordy(table.Column(column)))
                && (all.Any(table.IsReal) || (!spaced && all[1..].Any(table.IsNumeric)))
                && (layout.Separator != ' ' || 2 * all.Count(table.IsNumeric) >= all.Length)
            );
    }

    public override Layout Describe(Sample sample, Layout layout)
    {
        var table =
            TableSample.Of(sample)
            ?? throw new HmmException($"{sample.Name}:1: this is no table. Give every row the same columns.");
        var numeric = Enumerable.Range(0, table.Layout.Columns).Where(table.IsNumeric);
        char[] marks = [.. numeric.SelectMany(table.Column).Select(NumberParser.MarkOf).OfType<char>().Distinct()];
        int last = table.Layout.Columns - 1;
        return table.Layout with
        {
            SentenceColumn = SequenceColumn(table, sample),
            TagColumn = table.IsReal(last) ? -1 : last,
            DecimalMark = marks is [var only] ? only : marks is [] && HasCommaGroups() ? ',' : null,
        };

        bool HasCommaGroups() =>
            table.Layout.Separator == ';' && numeric.SelectMany(table.Column).Any(cell => cell.Contains(','));
    }

    /// <summary>A quick look, since every file is asked: most rows of readings have a digit.</summary>
    private static bool MayBeNumbers(Sample sample) =>
        sample.Options.Observes
        || (
            sample.Body.Length > 1
            && 2 * Sample.Count(sample.Body, row => row.AsSpan().ContainsAnyInRange('0', '9')) >= sample.Body.Length
            && 4 * Sample.Count(sample.Body, row => row.AsSpan().ContainsAny(".,;{")) >= sample.Body.Length
        );

    private static bool NamesWords(TableSample table, Sample sample) =>
        HeaderNames.IndexOfAny([.. table.Layout.Names.Select(HeaderNames.Key)], HeaderNames.WordNames)
            is >= 0 and int word
        && !table.IsReal(word)
        && !table.Layout.Names[word].Equals(sample.Column, StringComparison.OrdinalIgnoreCase)
        && !(sample.Options.Observes && (table.IsNumeric(word) || table.Layout.Separator == JsonRows.Mark));

    /// <summary>Whether cells are text that keeps changing, as words do, and tags and dates do not.</summary>
    private static bool IsWordy(string[] cells) =>
        cells.Any(cell => cell.Length > 40 && cell.AsSpan().Count(' ') > 6)
        || cells.Where(cell => cell.Length > 0 && !cell.Any(char.IsAsciiDigit)).Distinct().Count()
            > Math.Max(3, cells.Length / 4);

    /// <summary>The column that the user named, or else one with a telling name whose values come in runs.</summary>
    private static int SequenceColumn(TableSample table, Sample sample)
    {
        if (sample.Options.SequenceColumn is { } name)
        {
            return ObservedColumns.Find(table.Layout, name) is >= 0 and int given
                ? given
                : throw new HmmException(
                    $"{sample.Name}:1: {ObservedColumns.Lacks(table.Layout, name)} Check `sequenceColumn`."
                );
        }

        string[] keys = [.. table.Layout.Names.Select(HeaderNames.Key)];
        string[] telling = [.. SequenceNames.SelectMany(stem => NumberNames.Select(number => stem + number))];
        int column = HeaderNames.IndexOfAny(keys, [.. telling, .. HeaderNames.SentenceNames]);
        string[] cells = column < 0 ? [] : table.Column(column);
        int repeats = cells.Skip(1).Where((cell, above) => cell.Length == 0 || cell == cells[above]).Count();
        return 2 * repeats >= cells.Length - 1 && repeats > 0 ? column : -1;
    }
}
