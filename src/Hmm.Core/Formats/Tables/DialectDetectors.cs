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

/// <summary>Finds CoNLL-U Plus, whose first line names its columns.</summary>
internal sealed class ConlluPlusDetector : FormatDetector
{
    public const string Header = "# global.columns";

    public override string Sign => "a first line that names other columns than CoNLL-U's, as global.columns";

    public override bool Claims(Sample sample) =>
        Names(sample) is [_, ..] names
        && !names.SequenceEqual(Conllu.ConlluFields.FieldNames, StringComparer.OrdinalIgnoreCase);

    /// <summary>The tags are in the last column that CoNLL-U does not have, or else in UPOS.</summary>
    public override Layout Describe(Sample sample, Layout layout)
    {
        string[] names = Names(sample);
        int tag = Array.FindLastIndex(names, name => !Conllu.ConlluFields.FieldNames.Contains(name.ToLowerInvariant()));
        return new ColumnSample(sample, row => row[0] != '#').Describe(
            layout with
            {
                Names = names,
                Comment = "#",
                WordColumn = Math.Max(0, Array.IndexOf(names, "FORM")),
                TagColumn = tag >= 0 ? tag : Array.IndexOf(names, "UPOS"),
            }
        ) with { SentenceColumn = -1, EndTag = null };
    }

    private static string[] Names(Sample sample) =>
        sample.Rows is [var first, ..] && first.StartsWith(Header, StringComparison.Ordinal)
            ? Sample.Words(first[(first.IndexOf('=') + 1)..])
            : [];
}

/// <summary>Finds WebAnno TSV 3, which INCEpTION writes too.</summary>
internal sealed class WebAnnoDetector : FormatDetector
{
    public override string Sign => "the first line of WebAnno TSV";

    public override bool Claims(Sample sample) =>
        sample.Rows is [var first, ..] && first.StartsWith("#FORMAT=WebAnno TSV 3", StringComparison.Ordinal);

    /// <summary>The header has a line for each layer, and each of a layer's features has a column.</summary>
    public override Layout Describe(Sample sample, Layout layout)
    {
        List<(string Layer, string Name, bool Spans)> features =
        [
            ("", "id", false),
            ("", "offsets", false),
            ("", "word", false),
        ];
        foreach (string line in sample.Rows.Where(row => row.StartsWith("#T_", StringComparison.Ordinal)))
        {
            string[] parts = line[(line.IndexOf('=') + 1)..].Split('|');
            string layer = parts[0].Split('.')[^1];
            bool spans =
                line[3..].StartsWith("SP", StringComparison.Ordinal)
                && layer is not ("POS" or "Lemma" or "MorphologicalFeatures");
            features.AddRange(
                parts.Skip(1).DefaultIfEmpty("").Select(name => (layer, name is "" ? layer : name, spans))
            );
        }

        var columns = new ColumnSample(sample, row => row[0] != '#');
        int width = columns.Describe(layout).Columns;
        int[] used =
        [
            .. Enumerable
                .Range(0, Math.Min(width, features.Count))
                .Skip(3)
                .Where(column => columns.Roles.Values(column).Any(cell => cell is not (['_' or '*', ..] or ""))),
        ];
        int tag = features.FindIndex(feature => feature is ("NamedEntity", "value", _));
        return columns.Describe(
            layout with
            {
                Names =
                [
                    .. features.Select(one =>
                        features.Count(other => other.Name == one.Name) > 1 ? $"{one.Layer}.{one.Name}" : one.Name
                    ),
                ],
                Comment = "#",
                WordColumn = 2,
                TagColumn = used.Contains(tag)
                    ? tag
                    : used.LastOrDefault(column => features[column].Spans, used.FirstOrDefault(tag)),
                SpanColumns = [.. Enumerable.Range(0, features.Count).Where(column => features[column].Spans)],
            }
        ) with
        {
            SentenceColumn = -1,
            DocumentColumns = [],
            EndTag = null,
        };
    }
}

/// <summary>
/// Finds the columns of the CoNLL-2012 task, of which each sentence has one more for each of its verbs.
/// </summary>
internal sealed class OntoNotesDetector : FormatDetector
{
    private const int Word = 3,
        Parse = 5,
        Entities = 10,
        Fixed = 12;

    public override string Sign => "the columns of OntoNotes, with brackets around stars";

    public override bool Claims(Sample sample) =>
        Array.Find(sample.Rows, row => row[0] != '#') is { } first && first.Contains('*')
        && Sample.Words(first) is { Length: >= Fixed } cells && cells[2] == "0" && cells[Entities] is ['*' or '(', ..];

    public override Layout Describe(Sample sample, Layout layout) =>
        layout with
        {
            Separator = ' ',
            Columns = Fixed,
            WordColumn = sample.Find([], Fixed, sample.Options.WordColumn, "`wordColumn`") ?? Word,
            NamedWords = sample.Options.WordColumn is not null,
            TagColumn = Entities,
            SpanColumns = [Parse, Entities],
            Comment = "#",
        };
}
