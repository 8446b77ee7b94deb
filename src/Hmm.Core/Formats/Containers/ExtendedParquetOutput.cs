using System.Text;
using Hmm.Formats.Jsonl;
using Hmm.Formats.Parquet;
using Hmm.Formats.Tables;

namespace Hmm.Formats.Containers;

/// <summary>
/// Writes Parquet files again from their carried bytes, with the columns that tagging added to their rows.
/// </summary>
internal sealed class ExtendedParquetOutput(Stream stream, AddedFields adding) : CorpusOutput
{
    private readonly ExtendedFile file = new(stream);
    private readonly ArrayBufferWriter<byte> row = new();
    private string[]? added; // the columns after a table's own

    public override void Dispose()
    {
        file.Dispose();
        base.Dispose();
    }

    protected override void Write(TextBlock block, ReadOnlyMemory<byte> written)
    {
        var layout = block.Layout;
        if (layout.Carried == Carrying.Pages)
        {
            file.Copy(block.Text.Span);
        }
        else if (layout.Container != FileText.Parquet)
        {
            throw Mixed(block, "Parquet");
        }
        else if (layout.Carried == Carrying.Footer)
        {
            Begin(block);
        }
        else if (block.Format.HoldsScores)
        {
            for (var lines = new Lines(written.Span); lines.MoveNext();)
            {
                file.Add(written.Span.At(lines.Current));
            }
        }
        else
        {
            AddCells(block with { Text = written, Layout = layout with { WordColumn = -1 } });
        }
    }

    protected override void Finish()
    {
        Declare([(adding.Prefix + "tag", "\"\"")]);
        file.Finish();
    }

    private void Begin(TextBlock block)
    {
        var (layout, footer) = (block.Layout, Footer.From(block.Text.ToArray()));
        file.Begin(block.Source, footer);
        if (layout.Format == "documents")
        {
            Declare(
                adding.OfDocument.Select(field => (adding.Prefix + field, NewParquetOutput.Example(field, adding)))
            );
        }
        else if (block.Format.HoldsScores)
        {
            var selection = new Selection(TagUse.Ignored, adding.Column) { Memory = adding.Memory };
            bool numbers = adding.WritesNumbers(
                layout.NumberFields is not null && JsonlReader.HasNumbers(layout, selection)
            );
            Declare([
                (JsonlReader.Written(layout, adding.Column, adding.Prefix), numbers ? "[0]" : "[\"\"]"),
                .. adding
                    .Optional.Prepend("logProbability")
                    .Select(field => (adding.Prefix + field, OfSentence(field))),
            ]);
        }
    }

    private string OfSentence(string field) =>
        field switch
        {
            "spans" => NewParquetOutput.SpansExample(adding),
            "nbest" => NewParquetOutput.Example(field, adding)[1..^1],
            _ => NewParquetOutput.Example(field, adding),
        };

    private void Declare(IEnumerable<(string, string)> fields) =>
        file.Declare(() => NewParquetOutput.With(new ValueShape(), fields));

    /// <summary>Rows of tokens were tagged as CSV, which has gained cells.</summary>
    private void AddCells(TextBlock tagged)
    {
        using var rows = new CsvRows(tagged);
        int own = tagged.Layout.Columns;
        while (rows.MoveNext())
        {
            if (tagged.FirstLine == 1 && rows.Start == 0)
            {
                added ??=
                [
                    .. Enumerable
                        .Range(own, rows.Count - own)
                        .Select(column => Encoding.UTF8.GetString(rows.Unguarded(column))),
                ];
                Declare(added.Select(name => (name, "\"\"")));
                continue;
            }

            row.ResetWrittenCount();
            for (int column = own; column < Math.Min(rows.Count, own + added!.Length); column++)
            {
                row.Write(column > own ? ","u8 : default);
                JsonRow.WriteString(row, Encoding.UTF8.GetBytes(added[column - own]));
                row.Write(":"u8);
                JsonRow.WriteString(row, rows.Unguarded(column));
            }

            file.Add([(byte)'{', .. row.WrittenSpan, (byte)'}']);
        }
    }
}
