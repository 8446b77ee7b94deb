namespace Hmm.Formats.Tables;

/// <summary>Finds WebAnno TSV 3, which INCEpTION writes too.</summary>
internal sealed class WebAnnoDetector : FormatDetector
{
    private const string Header = "#FORMAT=WebAnno TSV 3";

    public override string Sign => "the first line of WebAnno TSV";

    public override bool Claims(Sample sample) =>
        sample.Rows is [var first, ..] && first.TrimStart('"').StartsWith(Header, StringComparison.Ordinal);

    /// <summary>The header has a line for each layer, and each of a layer's features has a column.</summary>
    public override Layout Describe(Sample sample, Layout layout)
    {
        RequireUntouched(sample);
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

    /// <summary>WebAnno puts tabs between cells and quotes none. A spreadsheet may have done otherwise.</summary>
    private static void RequireUntouched(Sample sample)
    {
        bool tabbed = sample.Rows.Any(row => row[0] != '#' && row.Contains('\t'));
        int line = Array.FindIndex(sample.Lines, row => row is ['"', ..] || (!tabbed && row is [not '#', ..]));
        if (line >= 0)
        {
            throw new HmmException(
                $"{sample.Name}:{line + 1}: this WebAnno TSV has been saved again with quotation marks, or without "
                    + "tabs between its cells. Export it again, and give that file as it is."
            );
        }
    }
}
