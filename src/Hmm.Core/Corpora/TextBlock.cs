using Hmm.Corpora.Formats;

namespace Hmm.Corpora;

/// <summary>A run of whole sentences as they stand in a file, in UTF-8. Threads and workers parse blocks apart.</summary>
/// <param name="Source">The file's name, for messages.</param>
/// <param name="FirstLine">The line of that file on which the block starts.</param>
/// <param name="Layout">How the file is laid out.</param>
/// <param name="Text">The block's text, which ends with a line break.</param>
internal sealed record TextBlock(string Source, long FirstLine, Layout Layout, ReadOnlyMemory<byte> Text)
{
    public CorpusFormat Format => CorpusFormat.Named(Layout.Format);

    public SentenceBatch Parse(Selection selection) => Parse(selection, new SentenceBatch());

    /// <summary>Parses into <paramref name="batch"/>, whose memory is used again.</summary>
    public SentenceBatch Parse(Selection selection, SentenceBatch batch)
    {
        batch.Reset(this, selection);
        Format.Parse(this, selection, batch);
        return batch;
    }

    /// <summary>An error about the line that holds byte <paramref name="offset"/> of the block.</summary>
    public HmmException Error(int offset, string message) =>
        new($"{Source}:{FirstLine + Text.Span[..offset].Count((byte)'\n')}: {message}");
}
