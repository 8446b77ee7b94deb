namespace Hmm.Data;

/// <summary>Text in UTF-8 that knows where it came from, so that an error can say so.</summary>
/// <param name="Source">The file's name.</param>
/// <param name="FirstLine">The line of that file on which the text starts.</param>
internal record SourceText(string Source, long FirstLine, ReadOnlyMemory<byte> Text)
{
    /// <summary>The file and line of byte <paramref name="offset"/> of the block.</summary>
    public string Where(int offset) => $"{Source}:{FirstLine + Text.Span[..offset].Count((byte)'\n')}";

    /// <summary>
    /// An error that shows at byte <paramref name="offset"/>, and that skipping a sentence would not cure.
    /// </summary>
    public HmmException Error(int offset, string message) => new($"{Where(offset)}: {message}");

    /// <summary>An error that spoils only the sentence that holds byte <paramref name="offset"/>.</summary>
    public BrokenRowException Broken(int offset, string message) => new($"{Where(offset)}: {message}");
}
