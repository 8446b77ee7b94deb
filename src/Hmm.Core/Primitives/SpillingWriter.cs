namespace Hmm.Primitives;

/// <summary>Writes to a buffer, and empties that into a stream whenever it has grown large.</summary>
internal sealed class SpillingWriter(ArrayBufferWriter<byte> buffer, Stream stream) : IBufferWriter<byte>
{
    private const int Large = 1 << 20;

    public Memory<byte> GetMemory(int sizeHint = 0) => buffer.GetMemory(sizeHint);

    public Span<byte> GetSpan(int sizeHint = 0) => buffer.GetSpan(sizeHint);

    public void Advance(int count)
    {
        buffer.Advance(count);
        if (buffer.WrittenCount >= Large)
        {
            stream.Write(buffer.WrittenSpan);
            buffer.ResetWrittenCount();
        }
    }
}
