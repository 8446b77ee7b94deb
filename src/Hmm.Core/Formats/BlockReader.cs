using Hmm.Formats.Containers;
using Hmm.Formats.Documents;
using Hmm.Formats.Sources;

namespace Hmm.Formats;

/// <summary>Cuts a file into blocks of whole sentences, having found its layout from the first of them.</summary>
/// <param name="name">The file's name.</param>
/// <param name="options">What the user said of it.</param>
/// <param name="live">Whether each sentence is to be passed on as soon as it has arrived.</param>
internal sealed class BlockReader(string name, FileText input, CorpusOptions options, bool live)
{
    /// <summary>
    /// Past this, a sentence's end is looked for only when the text has doubled, to keep the time linear.
    /// </summary>
    private const int LongSentence = 1 << 20;

    /// <summary>How long a live input may pause before its format is judged from what has come.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    private byte[] buffer = [];
    private int length;
    private bool ended;
    private int mostBytes = Limits.SentenceBytes;
    private Layout? layout;
    private Task<ReadOnlyMemory<byte>>? arriving;

    /// <summary>The line at which the next block starts.</summary>
    public long Line { get; private set; } = 1;

    /// <summary>What each detector that was asked made of the file.</summary>
    public List<Verdict> Verdicts { get; } = [];

    /// <returns>The next block, or null at the end.</returns>
    public TextBlock? Read()
    {
        while (true)
        {
            Fill();
            if (length == 0)
            {
                return null;
            }

            var text = buffer.AsMemory(0, ended ? length : buffer.AsSpan(0, length).LastIndexOf((byte)'\n') + 1);
            var head = text.IsEmpty && length > LongSentence ? buffer.AsSpan(0, length) : text.Span;
            var found = layout ?? Recognise(head);
            if (found is not null)
            {
                var block = new TextBlock(name, Line, found, buffer.AsMemory(0, length));
                mostBytes = block.Format.MaxSentenceBytes;
                int end =
                    ended ? length
                    : options.RowByRow && block.Format.Reader.HasRows ? text.Length
                    : block.Format.Reader.WholeSentences(block);
                if (end > 0)
                {
                    return Take(block, end);
                }
            }

            if (
                length > 2 * Limits.RowBytes
                && found is not null
                && CorpusFormat.Named(found.Format).Reader.HasDocuments
            )
            {
                throw new HmmException($"{name}:{Line}: {DocumentsReader.TooLong}");
            }

            if (length >= mostBytes)
            {
                throw new HmmException(
                    $"{name}:{Line}: no sentence ends in the {mostBytes >> 20} MB from here, "
                        + "which is the limit. Mark the ends of the sentences, or name the `format`."
                );
            }
        }
    }

    private void Fill()
    {
        long wanted =
            length > LongSentence ? Math.Min(2L * length, mostBytes)
            : live ? length + 1
            : length + (DecodedInput.Stretch / 2);
        while (
            !ended && (length < wanted || (live && layout is null && length < DecodedInput.Stretch && MoreIsComing()))
        )
        {
            var stretch = arriving?.GetAwaiter().GetResult() ?? input.Read();
            arriving = null;
            ended = stretch.IsEmpty;
            Append(ended && length > 0 && buffer[length - 1] != '\n' ? "\n"u8 : stretch.Span);
        }
    }

    private bool MoreIsComing() => Task.WaitAny([arriving ??= Task.Run(input.Read)], Pause) == 0;

    private void Append(ReadOnlySpan<byte> text)
    {
        Buffers.Grow(ref buffer, (long)length + text.Length);
        text.CopyTo(buffer.AsSpan(length));
        length += text.Length;
    }

    /// <returns>Null while there is nothing to judge by but blank lines or, in a live input, comments.</returns>
    private Layout? Recognise(ReadOnlySpan<byte> head)
    {
        var sample = new Sample(name, head, options);
        bool undecided = sample.Rows.Length == 0 || (options.Format is null && sample.Body.Length == 0);
        if (sample.Rows.Length == 0 && options.Format is null && length >= LongSentence)
        {
            throw new HmmException($"{name}:1: the first megabyte is blank, and shows no format. Name the `format`.");
        }

        if (undecided && !ended && length < LongSentence)
        {
            return null;
        }

        Verdicts.Clear();
        var found = CorpusFormat.Detect(sample, options.Format, Verdicts);
        bool keeps = CorpusFormat.Named(found.Format).Reader.HasDocuments && !live && input.Container is null;
        input.Decoded?.SettleReturns(keeps ? buffer.AsSpan(0, length) : default);
        return found with
        {
            Container = input.Container,
            Missing = options.Missing is [_, ..] token ? token : found.Missing,
        };
    }

    private TextBlock Take(TextBlock block, int end)
    {
        // A chromosome takes the buffer with it, since a copy would double the memory.
        bool takesBuffer = end > Limits.SentenceBytes;
        block = block with { Text = takesBuffer ? buffer.AsMemory(0, end) : buffer.AsSpan(0, end).ToArray() };
        layout = block.Format.Reader.Following(block);
        Line += block.Text.Span.Count((byte)'\n');
        var rest = buffer.AsSpan(end..length);
        rest.CopyTo(buffer = takesBuffer ? new byte[rest.Length] : buffer);
        length -= end;
        return block;
    }
}
