using System.Text;
using Hmm.Primitives;

namespace Hmm.Cli.Output;

/// <summary>Passes UTF-8 on to a terminal with whatever could steer it spelt out. Tabs and line ends stay.</summary>
internal sealed class PrintableStream(Stream terminal) : OutputStream
{
    private readonly Decoder decoder = Encoding.UTF8.GetDecoder();

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        char[] characters = new char[buffer.Length + 4];
        string text = new(characters, 0, decoder.GetChars(buffer, characters, flush: false));
        var lines = text.Replace("\r\n", "\n", StringComparison.Ordinal)
            .Split('\n')
            .Select(line => string.Join('\t', line.Split('\t').Select(Quoting.Printable)));
        terminal.Write(Encoding.UTF8.GetBytes(string.Join('\n', lines)));
    }

    public override void Flush() => terminal.Flush();
}
