namespace Hmm.Primitives;

/// <summary>A stream that is only read, from any position. It has only to say its length and read a span.</summary>
internal abstract class SeekableStream : ForwardStream
{
    public override bool CanSeek => true;

    public override long Position { get; set; }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.Current ? Position : Length);
}
