using System.IO.Compression;

namespace Hmm.Corpora.Reading;

/// <summary>A file's bytes: unpacked if it is gzip, and refused if it is packed in any other way.</summary>
internal sealed class Unpacking(string name, Stream source, byte[] head) : Stream
{
    private ReadOnlyMemory<byte> unread = head;
    private bool padded;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, ..];

    /// <summary>Unpacks a gzip stream, of which <paramref name="head"/> has been read already.</summary>
    public static Stream Gunzip(string name, Stream source, ReadOnlySpan<byte> head) =>
        new GZipStream(new Unpacking(name, source, head.ToArray()), CompressionMode.Decompress);

    public static HmmException Damaged(string name, Exception? cause = null) =>
        new($"{name}: this gzip file is damaged or cut short. Copy or pack it again.", cause);

    public static void RefuseOtherKinds(string name, ReadOnlySpan<byte> head)
    {
        string? kind = head switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] =>
                "a zip archive or an office document. Unpack it, or save it as CSV or text",
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "an office document. Save it as CSV or text",
            [0xFD, (byte)'7', (byte)'z', ..]
            or [0x28, 0xB5, 0x2F, 0xFD, ..]
            or [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] =>
                "packed, and not with gzip. Unpack it, or pipe it in",
            [0x89, (byte)'H', (byte)'M', (byte)'M', ..] => "a model, not a corpus. Give it after -m",
            _ when head.StartsWith("%PDF-"u8) => "a PDF document. Save it as text",
            _ when head.Length > 262 && head[257..].StartsWith("ustar"u8) && head[99] == 0 =>
                "a tar archive. Unpack it, and name the folder",
            _ => null,
        };
        if (kind is not null)
        {
            throw new HmmException($"{name}: this is {kind}.");
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (!unread.IsEmpty)
        {
            int count = Math.Min(unread.Length, buffer.Length);
            unread.Span[..count].CopyTo(buffer);
            unread = unread[count..];
            return count;
        }

        int read = source.Read(buffer);
        if (read > 0 || buffer.IsEmpty)
        {
            return read;
        }

        // GZipStream takes a file that was cut short for a whole one. But it stops at padding after a whole one, so
        // if it asks for more after a byte of padding, the file was cut.
        buffer[0] = padded ? throw Damaged(name) : (byte)0;
        padded = true;
        return 1;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
