using System.Globalization;
using System.Text;
using System.Text.Json;
using Hmm.Formats.Jsonl;
using Hmm.Formats.Tables;

namespace Hmm.Formats.Readings;

/// <summary>Adds a column of tags to a table of readings, or writes readings as CSV.</summary>
internal sealed class ReadingsWriter(Target target) : FormatWriter(target)
{
    private int sequences;

    private bool IsJson => Layout.Separator == JsonRows.Mark;

    protected override ReadOnlySpan<byte> Header =>
        Encoding.UTF8.GetBytes(string.Join(',', Columns.Prepend("sequence").Append(TagName).Select(Cell)) + "\n");

    private string TagName => Batch.Block is null ? "tag" : "predicted";

    private IReadOnlyList<string> Columns =>
        Batch.Observed?.Columns
        ?? throw new OptionException("Only a model of readings writes them. Choose another `to`.");

    protected override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        string name = Cell(sentence.Name ?? (Batch.Block is null ? $"{++sequences}" : SegmentsWriter.NameOf(sentence)));
        for (int i = 0, width = Columns.Count; i < sentence.Length; i++)
        {
            var row = new StringBuilder(name);
            foreach (double value in sentence.Readings.Slice(i * width, width))
            {
                row.Append(',').Append(double.IsNaN(value) ? "" : value.ToString("R", CultureInfo.InvariantCulture));
            }

            Encoding.UTF8.GetBytes($"{row},{Cell(annotation.Names.Text(annotation.Path[i]))}\n", Output);
        }
    }

    protected override void WriteAddedName(string name) => Encoding.UTF8.GetBytes($"{Layout.Separator}{name}", Output);

    protected override void WriteTag(in SentenceView sentence, int position, ReadOnlySpan<byte> tag) =>
        Encoding.UTF8.GetBytes(
            IsJson
                ? $",\"{Batch.AddedColumn}\":\"{JsonEncodedText.Encode(tag, AnnotationJson.Options.Encoder)}\""
                : $"{Layout.Separator}{Cell(Encoding.UTF8.GetString(tag))}",
            Output
        );

    /// <summary>A cell that reads back as itself, and that no spreadsheet runs as a formula.</summary>
    private string Cell(string text)
    {
        bool formula = CsvTableReader.IsFormula(Encoding.UTF8.GetBytes(text)) && !NumberParser.IsNumber(text);
        text = formula ? "'" + text : text;
        bool quoted = text.Any(",;\"\t\r\n".Contains) || text.Contains(Layout.Separator);
        return quoted ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
