using Hmm.Formats;
using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>Filters a table as its rows arrive. A sequence may run on through any number of blocks.</summary>
internal sealed class RowTagger(Model model, Query query, Selection selection)
{
    private readonly FilterDecoder filter = new(model);
    private readonly SentenceBatch batch = new();
    private readonly Annotation annotation = Annotation.For(model.Tags, model.Schema);
    private TextBlock? lastRow;
    private string? lastName;

    /// <summary>Writes a block back with its tags.</summary>
    public void Tag(TextBlock block, ArrayBufferWriter<byte> output)
    {
        block.Parse(selection, batch);
        var writer = block.Format.Tagged.Write(batch, output);
        writer.Begin();
        for (int s = 0; s < batch.Count; s++)
        {
            annotation.Reset(batch[s].Length, s);
            filter.Run(batch.All.Only(s), query, annotation, starts: s > 0 || !Continues(block));
            writer.Write(batch[s], annotation);
        }

        writer.End();
        var text = block.Text.Span;
        int last = text[..^1].LastIndexOf((byte)'\n') + 1;
        lastName = batch.Count > 0 ? batch[batch.Count - 1].Name : lastName;
        long line = block.FirstLine + text[..last].Count((byte)'\n');
        lastRow = block with { FirstLine = line, Text = block.Text[last..] };
    }

    /// <summary>Whether the format finds no sequence's end between the last row and the block's first.</summary>
    private bool Continues(TextBlock block)
    {
        if (lastRow is null || block.FirstLine != lastRow.FirstLine + 1)
        {
            return false;
        }

        var text = block.Text.Span;
        int row = batch[0].OffsetOf(0);
        byte[] both = [.. lastRow.Text.Span, .. text[..(row + text[row..].IndexOf((byte)'\n') + 1)]];
        bool renamed = batch[0].Name is { } name && name != lastName && name != Path.GetFileName(block.Source);
        return !renamed && block.Format.Reader.FirstSentence(lastRow with { Text = both }) == both.Length;
    }
}
