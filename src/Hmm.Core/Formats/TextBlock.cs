using Hmm.Formats.Readings;

namespace Hmm.Formats;

/// <summary>
/// A run of whole sentences as they stand in a file, in UTF-8. Threads and workers parse blocks apart.
/// </summary>
/// <param name="Source">The file's name, for messages.</param>
/// <param name="FirstLine">The line of that file on which the block starts.</param>
/// <param name="Layout">How the file is laid out.</param>
/// <param name="Text">The block's text. Unless it is running text, it ends with a line break.</param>
internal sealed record TextBlock(string Source, long FirstLine, Layout Layout, ReadOnlyMemory<byte> Text)
    : SourceText(Source, FirstLine, Text)
{
    public CorpusFormat Format => CorpusFormat.Named(Layout.Format);

    public SentenceBatch Parse(Selection selection) => Parse(selection, new SentenceBatch());

    /// <summary>Parses into <paramref name="batch"/>, whose memory is used again.</summary>
    public SentenceBatch Parse(Selection selection, SentenceBatch batch)
    {
        batch.Reset(this, selection);
        batch.Missing = Layout.Missing ?? batch.Missing;
        if (Layout.Carried is null)
        {
            (selection.Readings is null ? Format.Reader : ReadingsReader.For(this)).Parse(this, selection, batch);
        }

        return batch;
    }

    /// <summary>The block's first bytes, as a block.</summary>
    public TextBlock Head(int length) => this with { Text = Text[..length] };

    /// <summary>What is left of the block after its <paramref name="head"/>.</summary>
    public TextBlock After(TextBlock head) =>
        new(
            Source,
            FirstLine + head.Text.Span.Count((byte)'\n'),
            Format.Reader.Following(head),
            Text[head.Text.Length..]
        );
}
