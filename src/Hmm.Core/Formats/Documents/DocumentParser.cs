using System.Text;
using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Documents;

/// <summary>Adds the documents of one block to a batch: their tokens, their sentences, and any tags.</summary>
internal sealed class DocumentParser(TextBlock block, Selection selection, SentenceBatch batch)
{
    public const string Rejected = "rows that their annotator rejected or has not done, and that were left out";

    private readonly List<LabelledSpan> spans = [];
    private readonly DocumentSplitter split = new(
        selection.Words is null && block.Layout.Labels is not null
            ? WordConventions.ForSpans
            : WordConventions.Of(selection.Words)
    );

    /// <summary>The field or column whose spans are read, if any is.</summary>
    public string? Labels { get; } = LabelsOf(block.Layout, selection);

    public static string? LabelsOf(Layout layout, Selection selection) =>
        selection.Column ?? (selection.Memory?.Tag is { } name && layout.Names.Contains(name) ? name : layout.Labels);

    /// <param name="row">Where the row stands.</param>
    /// <param name="text">Its text, in the block or kept in the batch.</param>
    /// <param name="labels">The JSON of its spans; empty if it has none.</param>
    /// <param name="rejected">Whether its annotator rejected it.</param>
    public void Add(Slice row, Slice text, ReadOnlySpan<byte> labels = default, bool rejected = false)
    {
        // Tagging keeps every row. Other work cuts shards by the tokens that it counted when a corpus was stored.
        bool strict = selection.Writing is null && (selection.Tags == TagUse.Required || block.Layout.NeedsTags);
        bool tagged =
            Labels is not null && (strict || selection.Tags != TagUse.Ignored) && !rejected && ReadSpans(row, labels);
        if (selection.Writing is null && (rejected || (strict && Labels is not null && !tagged)))
        {
            batch.Remarks.Add(new(Rejected, row.Start));
            return;
        }

        var document = new Document(row, text, batch.Count);
        var bytes = batch.Bytes(text);
        batch.Documents.Add(document);
        split.Split(bytes);
        string?[]? tags = tagged ? Place(bytes, row) : null;
        var outside = tags is null || selection.Tags == TagUse.Ignored ? default : batch.Keep("O"u8);
        var tokens = split.Tokens;
        var starts = split.Starts;
        for (int i = 0; i < tokens.Length; i++)
        {
            if (starts[i])
            {
                batch.EndSentence(row.End);
            }

            var tag = outside.Length > 0 && tags![i] is { } name ? batch.Keep(Encoding.UTF8.GetBytes(name)) : outside;
            batch.AddToken(document.Locate(tokens[i]), tag, row);
        }

        batch.EndSentence(row.End);
    }

    public void RequireShort(Slice row)
    {
        if (row.Length > Limits.RowBytes)
        {
            throw block.Broken(row.Start, DocumentsReader.TooLong);
        }
    }

    private string?[] Place(ReadOnlySpan<byte> text, Slice row) =>
        SpanPlacement.Tags(
            text,
            spans,
            split,
            kind => batch.Remarks.Add(new(kind, row.Start)),
            cause => block.Broken(row.Start, cause)
        );

    private bool ReadSpans(Slice row, ReadOnlySpan<byte> labels)
    {
        spans.Clear();
        try
        {
            // A task of Label Studio that nobody has done has no annotations. Elsewhere that means no spans.
            bool task =
                Labels is "annotations" or "completions"
                && block.Layout.TextField?.StartsWith("data.", StringComparison.Ordinal) == true;
            return labels.Trim("[] \t"u8).IsEmpty ? !task : LabelledSpans.Read(labels, spans);
        }
        catch (Exception error) when (JsonRow.IsFault(error))
        {
            throw block.Broken(
                row.Start,
                $"{Quoting.Quote(labels)} under {Quoting.Quote(Labels!)} is not a list of spans. "
                    + """Write each as [start, end, "LABEL"], or choose another `column`."""
            );
        }
    }
}
