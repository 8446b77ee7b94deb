using System.Net;
using Amazon.S3.Model;

namespace Hmm.Storage;

/// <summary>An object being written: by one request if it stays small, and otherwise in parts.</summary>
internal sealed class S3Draft(Address address) : Draft
{
    private readonly MemoryStream pending = new();
    private readonly List<PartETag> parts = [];
    private string? upload;

    /// <summary>S3 takes at most 10,000 parts, each but the last of 5 MiB or more. These make up 800 GB.</summary>
    private int PartBytes => (8 << 20) * (1 + (parts.Count / 500));

    public static void Abort(Address address, string upload) =>
        S3.Call(
            address,
            (s3, timeout) => s3.AbortMultipartUploadAsync(address.Bucket, address.Path, upload, timeout),
            [(HttpStatusCode.NotFound, () => null!)]
        );

    public override void Commit()
    {
        if (upload is null)
        {
            S3.Call(address, (s3, timeout) => s3.PutObjectAsync(WholeRequest(), timeout));
            return;
        }

        SendPart();
        var request = new CompleteMultipartUploadRequest
        {
            BucketName = address.Bucket,
            Key = address.Path,
            UploadId = upload,
            PartETags = parts,
        };
        S3.Call(address, (s3, timeout) => s3.CompleteMultipartUploadAsync(request, timeout));
        upload = null;
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            if (pending.Length == PartBytes)
            {
                SendPart();
            }

            int count = Math.Min(buffer.Length, PartBytes - (int)pending.Length);
            pending.Write(buffer[..count]);
            buffer = buffer[count..];
        }
    }

    protected override void Dispose(bool disposing)
    {
        try
        {
            if (Interlocked.Exchange(ref upload, null) is { } unfinished)
            {
                Abort(address, unfinished);
            }
        }
        catch (Exception error) when (error is IOException or HmmException)
        {
            // The fault that ended the writing matters more. A cluster sweeps such uploads away.
        }

        base.Dispose(disposing);
    }

    private MemoryStream Pending() => new(pending.GetBuffer(), 0, (int)pending.Length, writable: false);

    private PutObjectRequest WholeRequest() =>
        new() { BucketName = address.Bucket, Key = address.Path, InputStream = Pending(), UseChunkEncoding = false };

    private void SendPart()
    {
        upload ??= S3.Call(
            address,
            (s3, timeout) => s3.InitiateMultipartUploadAsync(address.Bucket, address.Path, timeout)
        ).UploadId;
        string tag = S3.Call(address, (s3, timeout) => s3.UploadPartAsync(PartRequest(), timeout)).ETag;
        parts.Add(new PartETag(parts.Count + 1, tag));
        pending.SetLength(0);
    }

    private UploadPartRequest PartRequest() =>
        new()
        {
            BucketName = address.Bucket,
            Key = address.Path,
            UploadId = upload,
            PartNumber = parts.Count + 1,
            InputStream = Pending(),
            UseChunkEncoding = false,
        };
}
