using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Hmm.Corpora.Formats;

namespace Hmm.Corpora;

/// <summary>Cuts a stream into blocks of whole sentences, having found its layout from the first of them.</summary>
internal sealed class BlockReader(string name, Stream stream, CorpusOptions options)
{
    /// <summary>Small enough to stay in cache and off the large-object heap.</summary>
    private const int BlockBytes = 64 << 10;

    private byte[] buffer = new byte[BlockBytes];
    private int length;
    private bool ended;
    private long line = 1;
    private Layout? layout;

    /// <returns>The next block, or null at the end.</returns>
    public TextBlock? Read()
    {
        for (int wanted = BlockBytes; ; wanted = 2 * length)
        {
            Fill(wanted);
            if (length == 0)
            {
                return null;
            }

            layout ??= Recognise();
            int end = ended ? length : CorpusFormat.Named(layout.Format).WholeSentences(buffer.AsSpan(0, length));
            if (end > 0)
            {
                return Take(end, layout);
            }
        }
    }

    private void Fill(int wanted)
    {
        if (ended || length >= wanted)
        {
            return;
        }

        Buffers.Grow(ref buffer, wanted + 1L);
        length += stream.ReadAtLeast(buffer.AsSpan(length..wanted), wanted - length, throwOnEndOfStream: false);
        ended = length < wanted;
        if (ended && length > 0 && buffer[length - 1] != '\n')
        {
            buffer[length++] = (byte)'\n';
        }
    }

    private Layout Recognise()
    {
        if (buffer.AsSpan(0, length).StartsWith(Encoding.UTF8.Preamble))
        {
            Drop(Encoding.UTF8.Preamble.Length);
        }

        return CorpusFormat.Recognise(buffer.AsSpan(0, length), options);
    }

    private TextBlock Take(int end, Layout layout)
    {
        var block = new TextBlock(name, line, layout, buffer.AsSpan(0, end).ToArray());
        var text = block.Text.Span;
        if (!Utf8.IsValid(text))
        {
            int valid = 0;
            while (Rune.DecodeFromUtf8(text[valid..], out _, out int size) == OperationStatus.Done)
            {
                valid += size;
            }

            throw block.Error(valid, "this line is not UTF-8. Save the file as UTF-8.");
        }

        line += text.Count((byte)'\n');
        Drop(end);
        return block;
    }

    private void Drop(int bytes)
    {
        buffer.AsSpan(bytes..length).CopyTo(buffer);
        length -= bytes;
    }
}
