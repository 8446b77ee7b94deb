namespace Hmm.Formats.Sources;

/// <summary>A stream whose first bytes can be looked at before they are read.</summary>
internal sealed class PeekedStream : ForwardStream
{
    /// <summary>Enough to see the mark of a tar archive, which lies furthest in.</summary>
    private const int Enough = 512;

    private readonly Stream source;
    private readonly bool ended;
    private ReadOnlyMemory<byte> head;

    /// <param name="live">Whether to wait for no more than the shortest line that someone might type.</param>
    public PeekedStream(Stream source, bool live)
    {
        this.source = source;
        byte[] buffer = new byte[DecodedInput.Stretch];
        int length = 0;
        while (!ended && length < Enough && !(live && IsLine(buffer.AsSpan(0, length))))
        {
            int read = source.Read(buffer, length, buffer.Length - length);
            (length, ended) = (length + read, read == 0);
        }

        head = buffer.AsMemory(0, length);
    }

    public ReadOnlySpan<byte> Head => head.Span;

    public override int Read(Span<byte> buffer)
    {
        int count = Math.Min(head.Length, buffer.Length);
        head.Span[..count].CopyTo(buffer);
        head = head[count..];
        return count > 0 || ended ? count : source.Read(buffer);
    }

    protected override void Dispose(bool disposing)
    {
        (source as UnpackedStream)?.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>Every mark but tar's is over before a line break, and tar has none so early.</summary>
    private static bool IsLine(ReadOnlySpan<byte> bytes) => bytes.ContainsAny("\r\n"u8);
}
