using Hmm.Formats.Sources;

namespace Hmm.Formats.Containers;

/// <summary>
/// Takes what was written for each block, in order, and puts it into the container that it belongs in.
/// </summary>
internal abstract class CorpusOutput : IDisposable
{
    /// <summary>
    /// Whether a name for `to` is that of a container, whose rows are written as jsonl unless they stay.
    /// </summary>
    public static bool IsContainer(string? to) => to is FileText.Parquet or FileText.Json;

    /// <summary>Whether a block's rows go back into the Parquet file that they came from.</summary>
    public static bool Extends(Layout layout, string? to) =>
        layout.Container == FileText.Parquet && to is null or FileText.Parquet;

    /// <summary>Writes the blocks of a corpus. The first decides the container, unless the user named one.</summary>
    /// <param name="blocks">Each block with its output, which is valid until the next is asked for.</param>
    /// <param name="to">The format or container that the user named, if they did.</param>
    /// <param name="adding">What tagging adds, if it is tagging.</param>
    public static void Write(
        IEnumerable<(TextBlock Block, ReadOnlyMemory<byte> Written)> blocks,
        Stream stream,
        string? to,
        AddedFields? adding
    )
    {
        CorpusOutput? output = null;
        try
        {
            foreach (var (block, written) in blocks)
            {
                (output ??= For(block.Layout, stream, to, adding)).Write(block, written);
            }

            (output ??= For(new Layout(""), stream, to, adding)).Finish();
        }
        finally
        {
            output?.Dispose();
        }
    }

    public virtual void Dispose() { }

    protected abstract void Write(TextBlock block, ReadOnlyMemory<byte> written);

    protected virtual void Finish() { }

    protected static HmmException Mixed(TextBlock block, string container) =>
        new(
            $"{block.Source}: this cannot share one output with the {container} before it. "
                + "Give a folder as the `output`, or use `to` jsonl."
        );

    private static CorpusOutput For(Layout first, Stream stream, string? to, AddedFields? adding) =>
        adding is not null && first.Carried is not null && Extends(first, to)
            ? new ExtendedParquetOutput(stream, adding)
        : to == FileText.Parquet ? new NewParquetOutput(stream, adding)
        : (to ?? first.Container) == FileText.Json ? new ArrayOutput(stream)
        : new TextOutput(stream);

    private sealed class TextOutput(Stream stream) : CorpusOutput
    {
        protected override void Write(TextBlock block, ReadOnlyMemory<byte> written)
        {
            stream.Write(written.Span);
            stream.Flush();
        }
    }

    /// <summary>A JSON array, with a row on each line.</summary>
    private sealed class ArrayOutput(Stream stream) : CorpusOutput
    {
        private readonly ArrayBufferWriter<byte> items = new(DecodedInput.Stretch);
        private bool started;

        protected override void Write(TextBlock block, ReadOnlyMemory<byte> written)
        {
            items.ResetWrittenCount();
            for (var lines = new Lines(written.Span); lines.MoveNext();)
            {
                if (written.Span.At(lines.Current) is { IsEmpty: false } row)
                {
                    items.Write(started ? ",\n"u8 : "[\n"u8);
                    items.Write(row[0] == '{' || block.Layout.Invalid ? row : throw Mixed(block, "JSON"));
                    started = true;
                }
            }

            stream.Write(items.WrittenSpan);
        }

        protected override void Finish() => stream.Write(started ? "\n]\n"u8 : "[]\n"u8);
    }
}
