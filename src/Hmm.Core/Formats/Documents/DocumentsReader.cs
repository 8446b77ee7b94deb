using Hmm.Formats.Tables;

namespace Hmm.Formats.Documents;

/// <summary>A document a row, in JSON Lines or a table, with a text that is split into sentences and tokens.</summary>
internal class DocumentsReader : FormatReader
{
    public static readonly string TooLong =
        $"this row is over the limit of {Limits.RowBytes >> 20} MB. Split its text, or close its quotation marks.";

    public override bool HasDocuments => true;

    public override string Explain(TextBlock block, Selection selection)
    {
        var layout = block.Layout;
        string text = layout.TextField is { } name
            ? Quoting.Quote(name)
            : $"column {layout.TextColumn + 1} of {layout.Columns}";
        string? labels =
            selection.Tags == TagUse.Ignored && !layout.NeedsTags ? null : DocumentParser.LabelsOf(layout, selection);
        return $"documents, text in {text}" + (labels is null ? "" : $", spans in {Quoting.Quote(labels)}");
    }

    public override int WholeSentences(TextBlock block) =>
        block.Layout.TextColumn < 0 ? base.WholeSentences(block) : CsvRows.Whole(block);

    public override int FirstSentence(TextBlock block) =>
        block.Layout.TextColumn < 0 ? base.FirstSentence(block) : CsvRows.First(block);

    public sealed override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var layout = block.Layout;
        var parser = new DocumentParser(block, selection, batch);
        RefuseFeatures(block, selection);
        if (selection.Tags != TagUse.Ignored)
        {
            RequireLabels(block, selection, parser.Labels);
        }

        batch.Memory = new ColumnMemory
        {
            Text = layout.NamedWords ? layout.TextField : selection.Memory?.Text,
            Tag = selection.Tags != TagUse.Ignored && parser.Labels != layout.Labels ? parser.Labels : null,
        }.OrNull();
        if (layout.Invalid)
        {
            batch.Documents.Add(
                new Document(new Slice(0, block.Text.Span.TrimEnd("\r\n"u8).Length), default, 0, DocumentKind.Invalid)
            );
            return;
        }

        Parse(block, batch, parser);
    }

    protected virtual void Parse(TextBlock block, SentenceBatch batch, DocumentParser parser)
    {
        var layout = block.Layout;
        if (layout.TextColumn < 0)
        {
            new JsonDocuments(block, batch, parser).Parse();
            return;
        }

        int labels = parser.Labels is null ? -1 : HeaderNames.Find(layout.Names, layout.Columns, parser.Labels);
        using var rows = new CsvRows(block);
        while (rows.NextRecord(batch) is { } row)
        {
            var spans = labels < 0 ? default : PythonLiteral.ToJson(rows.Exact(labels));
            parser.Add(row, batch.Keep(rows.Exact(layout.TextColumn)), spans);
        }
    }

    private static void RequireLabels(TextBlock block, Selection selection, string? labels)
    {
        var layout = block.Layout;
        int width = layout.TextColumn < 0 ? 0 : layout.Columns;

        // In JSON a row without spans may have no field for them, and so may all the first rows.
        bool mayCome = layout.TextColumn < 0 && layout.Names.Count > 0 && LabelledSpans.Fields.Contains(labels);
        if (
            labels is null
                ? selection.Tags == TagUse.Required
                : HeaderNames.Find(layout.Names, width, labels) < 0 && labels != layout.Labels && !mayCome
        )
        {
            throw block.Error(
                0,
                $"this reads as {layout.Format}, with no "
                    + $"spans{(labels is null ? "" : $" under {Quoting.Quote(labels)}")} in its first rows. "
                    + """Give `column` a field of offsets with labels, such as [[0, 4, "PER"]], or name the `format`."""
            );
        }
    }
}

/// <summary>Untokenised text, a document a line.</summary>
internal sealed class RecordsReader : DocumentsReader
{
    public override string Explain(TextBlock block, Selection selection) => "records";

    protected override void Parse(TextBlock block, SentenceBatch batch, DocumentParser parser)
    {
        for (var lines = new Lines(block.Text.Span); lines.MoveNext();)
        {
            parser.RequireShort(lines.Untrimmed);
            parser.Add(lines.Untrimmed, lines.Untrimmed);
        }
    }
}
