namespace Hmm.Formats.Splits;

/// <summary>Some bytes, and then a range of a file.</summary>
internal sealed class SplicedStream(ReadOnlyMemory<byte> front, Stream file, long start, long end) : ForwardStream
{
    public override int Read(Span<byte> buffer)
    {
        if (!front.IsEmpty)
        {
            int count = Math.Min(front.Length, buffer.Length);
            front.Span[..count].CopyTo(buffer);
            front = front[count..];
            return count;
        }

        file.Position = start;
        int read = file.Read(buffer[..(int)Math.Clamp(end - start, 0, buffer.Length)]);
        start += read;
        return read;
    }

    protected override void Dispose(bool disposing)
    {
        file.Dispose();
        base.Dispose(disposing);
    }
}
