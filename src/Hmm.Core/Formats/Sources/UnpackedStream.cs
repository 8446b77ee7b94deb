namespace Hmm.Formats.Sources;

/// <summary>A file's bytes, unpacked if it is packed. It reads the first few at once, to find that out.</summary>
internal sealed class UnpackedStream : ForwardStream
{
    private readonly string name;
    private readonly Stream content;

    public UnpackedStream(string name, Stream source)
    {
        // A live input is kept waiting for no more than the shortest line that someone might type.
        byte[] head = new byte[DecodedInput.Stretch];
        head = head[..source.ReadAtLeast(head, 2, throwOnEndOfStream: false)];
        (this.name, Packing) = (name, Packing.Of(head));
        var whole = new Rejoined(head, head.Length < 2 ? Null : source);
        content = Packing?.Unpack(whole) ?? whole;
    }

    public Packing? Packing { get; }

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return content.Read(buffer);
        }
        catch (InvalidDataException error) when (Packing is not null)
        {
            throw new HmmException(
                $"{name}: this {Packing.Name} file is damaged or cut short. Copy or pack it again.",
                error
            );
        }
    }

    protected override void Dispose(bool disposing)
    {
        content.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>A stream with what has been read of it put back in front.</summary>
    private sealed class Rejoined(ReadOnlyMemory<byte> head, Stream rest) : ForwardStream
    {
        public override int Read(Span<byte> buffer)
        {
            int count = Math.Min(head.Length, buffer.Length);
            head.Span[..count].CopyTo(buffer);
            head = head[count..];
            return count > 0 ? count : rest.Read(buffer);
        }
    }
}
