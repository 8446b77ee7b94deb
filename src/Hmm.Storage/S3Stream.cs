using System.Net;
using Amazon.S3.Model;

namespace Hmm.Storage;

/// <summary>One version of an object, read by ranges. An answer that is cut short is taken up where it ended.</summary>
internal sealed class S3Stream(StoredFile file) : SeekableStream
{
    /// <summary>Ranges double from this size on, so that a glance fetches little and a scan asks seldom.</summary>
    private const int FirstRange = 256 << 10;
    private const int LargestRange = 8 << 20;

    private byte[] range = [];
    private long buffered; // where the range's bytes lie in the file
    private int count;

    public override long Length => file.Size;

    public override int Read(Span<byte> buffer)
    {
        if (Position >= Length || buffer.IsEmpty)
        {
            return 0;
        }

        if (Position < buffered || Position >= buffered + count)
        {
            int wanted = Math.Max(buffer.Length, Position == buffered + count ? 2 * count : 0);
            Fetch((int)Math.Min(Math.Clamp(wanted, FirstRange, LargestRange), Length - Position));
        }

        var held = range.AsSpan((int)(Position - buffered)..count);
        int read = Math.Min(held.Length, buffer.Length);
        held[..read].CopyTo(buffer);
        Position += read;
        return read;
    }

    private void Fetch(int length)
    {
        range = range.Length >= length ? range : GC.AllocateUninitializedArray<byte>(length);
        (buffered, count) = (Position, 0);
        S3.Call(
            file.Address,
            async (s3, timeout) =>
            {
                var request = new GetObjectRequest
                {
                    BucketName = file.Address.Bucket,
                    Key = file.Address.Path,
                    EtagToMatch = $"\"{file.Version}\"",
                    ByteRange = new ByteRange(buffered + count, buffered + length - 1),
                };
                using var response = await s3.GetObjectAsync(request, timeout);
                while (count < length)
                {
                    int read = await response.ResponseStream.ReadAsync(range.AsMemory(count..length), timeout);
                    count += read > 0 ? read : throw new EndOfStreamException("the answer was cut short");
                }

                return count;
            },
            [
                (HttpStatusCode.NotFound, () => throw file.Changed(gone: true)),
                (HttpStatusCode.PreconditionFailed, () => throw file.Changed(gone: false)),
                (HttpStatusCode.RequestedRangeNotSatisfiable, () => throw file.Changed(gone: false)),
            ]
        );
    }
}
