using Hmm.Corpora.Formats;

namespace Hmm.Corpora;

/// <summary>
/// A run of whole sentences as they stand in a file, in UTF-8. Threads and workers parse blocks apart.
/// </summary>
/// <param name="Source">The file's name, for messages.</param>
/// <param name="FirstLine">The line of that file on which the block starts.</param>
/// <param name="Layout">How the file is laid out.</param>
/// <param name="Text">The block's text. Unless it is running text, it ends with a line break.</param>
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

    /// <summary>The block's first bytes, as a block.</summary>
    public TextBlock Head(int length) => this with { Text = Text[..length] };

    /// <summary>What is left of the block after its <paramref name="head"/>.</summary>
    public TextBlock After(TextBlock head) =>
        new(Source, FirstLine + head.Text.Span.Count((byte)'\n'), Format.Following(head), Text[head.Text.Length..]);

    /// <summary>The file and line of byte <paramref name="offset"/> of the block.</summary>
    public string Where(int offset) => $"{Source}:{FirstLine + Text.Span[..offset].Count((byte)'\n')}";

    /// <summary>
    /// An error that shows at byte <paramref name="offset"/>, and that skipping a sentence would not cure.
    /// </summary>
    public HmmException Error(int offset, string message) => new($"{Where(offset)}: {message}");

    /// <summary>An error that spoils only the sentence that holds byte <paramref name="offset"/>.</summary>
    public BrokenRowException Broken(int offset, string message) => new($"{Where(offset)}: {message}");
}
