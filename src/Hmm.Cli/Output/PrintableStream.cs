using System.Text;
using Hmm.Primitives;

namespace Hmm.Cli.Output;

/// <summary>Passes UTF-8 on to a terminal with whatever could steer it spelt out. Tabs and line ends stay.</summary>
internal sealed class PrintableStream(Stream terminal) : Stream
{
    private readonly Decoder decoder = Encoding.UTF8.GetDecoder();

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        char[] characters = new char[count + 4];
        string text = new(characters, 0, decoder.GetChars(buffer, offset, count, characters, 0));
        var lines = text.Replace("\r\n", "\n", StringComparison.Ordinal)
            .Split('\n')
            .Select(line => string.Join('\t', line.Split('\t').Select(Quoting.Printable)));
        terminal.Write(Encoding.UTF8.GetBytes(string.Join('\n', lines)));
    }

    public override void Flush() => terminal.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
