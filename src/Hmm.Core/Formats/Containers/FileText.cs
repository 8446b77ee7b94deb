using Hmm.Formats.Jsonl;
using Hmm.Formats.Sources;

namespace Hmm.Formats.Containers;

/// <summary>
/// The text that a file's blocks are cut from. A container's rows become JSON Lines or CSV, so that formats, and
/// workers, know nothing of containers.
/// </summary>
internal sealed class FileText : IDisposable
{
    public const string Json = "json";
    public const string Parquet = "parquet";
    public const string Sheet = "sheet";

    private readonly JsonValues? values;
    private readonly ParquetInput? parquet;
    private readonly SheetRows? sheet;
    private readonly Lookahead text;

    public FileText(OpenedFile file, CorpusOptions options)
    {
        string name = file.File.Name;
        if (file.Kind == FileKind.Sheet)
        {
            text = Lookahead.Of((sheet = new SheetRows(file, options.Say)).Read());
            return;
        }

        parquet = file.Kind == FileKind.Parquet ? new ParquetInput(file, options) : null;
        Decoded = parquet is null ? new DecodedInput(name, file.Content, options.Encoding, file.IsLive) : null;
        text = parquet is null ? new Lookahead(Decoded!.Read) : Lookahead.Of(parquet.Rows());
        if (options.Format is not (null or "jsonl" or "documents" or "csv" or Readings.ReadingsReader.Name))
        {
            return;
        }

        text.Until(
            file.IsLive
                ? JsonValues.ShowsItsKind
                : head => Lines.SkipBlanks(head) is [not ((byte)'{' or (byte)'['), ..]
        );
        if (parquet is null && JsonValues.AreNotRows(text.Head, options))
        {
            text = Lookahead.Of((values = new JsonValues(name, text.Read, options)).Rows());
            text.Until(head => file.IsLive && !head.IsEmpty);
        }

        if (
            Lines.SkipBlanks(text.Head) is [(byte)'{', ..]
            && new JsonShape(text.Head, options) is var shape
            && IsTable(shape, options)
        )
        {
            (text, IsTranscribed) = (Lookahead.Of(JsonTable.Rows(name, text.Read, [.. shape.Fields.Keys])), true);
        }
    }

    /// <summary>The file's own text, unless it is binary.</summary>
    public DecodedInput? Decoded { get; }

    /// <summary>What holds the rows, if they are not the file's own lines.</summary>
    public string? Container =>
        parquet is not null ? Parquet
        : sheet is not null ? Sheet
        : values is { IsArray: true } && !IsTranscribed ? Json
        : null;

    /// <summary>Whether JSON objects have become rows of CSV.</summary>
    public bool IsTranscribed { get; }

    /// <returns>The next stretch, which is valid until the next call; empty at the end.</returns>
    public ReadOnlyMemory<byte> Read() => text.Read();

    /// <summary>The blocks that go before the rows, from which the container can be written again.</summary>
    /// <param name="rows">The layout of the rows; null if there are none.</param>
    public IEnumerable<TextBlock> Carried(string name, Layout? rows) =>
        parquet?.Carried(rows)
        ?? (
            rows is null && Container == Json
                ? [new(name, 1, new("jsonl") { Container = Json, Carried = Carrying.Footer }, default)]
                : []
        );

    public void Dispose() => sheet?.Dispose();

    /// <summary>
    /// Parquet's rows of plain values with no text in them are a table, whatever its columns are called.
    /// </summary>
    private bool IsTable(JsonShape shape, CorpusOptions options) =>
        (shape.Meaning == RowMeaning.Token && !options.Observes)
        || (
            parquet is not null
            && (shape.Meaning == RowMeaning.Unknown || options.Observes)
            && !shape.Fields.Values.Any(holds => holds.HasFlag(Holds.List))
        );
}
