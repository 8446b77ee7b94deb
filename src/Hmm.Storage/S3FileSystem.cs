using System.Net;
using Amazon.S3;
using Amazon.S3.Model;

namespace Hmm.Storage;

/// <summary>The buckets of S3, or of a server that speaks its protocol.</summary>
internal sealed class S3FileSystem : FileSystem
{
    public static S3FileSystem Instance { get; } = new();

    /// <remarks>Some servers take several slashes for one.</remarks>
    public override Address Resolve(Address address) =>
        address with { Path = string.Join('/', address.Path.Split('/', StringSplitOptions.RemoveEmptyEntries)) };

    public override StoredFile? Find(Address address) =>
        !address.IsFolder
        && S3.Call(
            address,
            (s3, timeout) => s3.GetObjectMetadataAsync(address.Bucket, address.Path, timeout),
            [(HttpStatusCode.NotFound, () => null!)]
        ) is { } found
        && found.ContentType != "application/x-directory"
            ? new StoredFile(address, found.ContentLength, found.ETag.Trim('"'))
            : null;

    public override IEnumerable<StoredFile> List(Address folder, string start, Func<Address, bool>? enters)
    {
        // XML cannot hold every character that a key can.
        var request = new ListObjectsV2Request
        {
            BucketName = folder.Bucket,
            Prefix = folder.Path + start,
            Encoding = EncodingType.Url,
        };
        do
        {
            var page = S3.Call(
                folder,
                (s3, timeout) => s3.ListObjectsV2Async(request, timeout),
                [(HttpStatusCode.NotFound, () => new ListObjectsV2Response())]
            );
            foreach (var entry in page.S3Objects ?? [])
            {
                string key = page.Encoding == EncodingType.Url ? WebUtility.UrlDecode(entry.Key) : entry.Key;
                if (!key.EndsWith('/'))
                {
                    yield return new StoredFile(folder with { Path = key }, entry.Size ?? 0, entry.ETag.Trim('"'));
                }
            }

            request.ContinuationToken = page.IsTruncated == true ? page.NextContinuationToken : null;
        } while (request.ContinuationToken is not null);
    }

    public override Stream Open(StoredFile file)
    {
        // Each range is asked for by its version, but an empty object has none to ask for.
        if (file.Size == 0)
        {
            file.RequireUnchanged();
        }

        return new S3Stream(file);
    }

    public override Draft Create(Address address, string owner) => new S3Draft(address);

    public override IEnumerable<Unfinished> ListUnfinished(Address folder)
    {
        var request = new ListMultipartUploadsRequest { BucketName = folder.Bucket, Prefix = folder.Path };
        for (bool more = true; more;)
        {
            var page = S3.Call(
                folder,
                (s3, timeout) => s3.ListMultipartUploadsAsync(request, timeout),
                [(HttpStatusCode.NotFound, () => new ListMultipartUploadsResponse())]
            );
            foreach (var upload in page.MultipartUploads ?? [])
            {
                var address = folder with { Path = upload.Key };
                yield return new Unfinished(address, () => S3Draft.Abort(address, upload.UploadId));
            }

            more = page.IsTruncated == true;
            (request.KeyMarker, request.UploadIdMarker) = (page.NextKeyMarker, page.NextUploadIdMarker);
        }
    }

    public override void Delete(Address address) =>
        S3.Call(
            address,
            (s3, timeout) => s3.DeleteObjectAsync(address.Bucket, address.Path, timeout),
            [(HttpStatusCode.NotFound, () => null!)]
        );

    /// <remarks>Keys that may not ask about the bucket may yet be allowed to write under their prefix.</remarks>
    public override void Prepare(Address folder) =>
        S3.Call<object>(
            folder,
            async (s3, timeout) => await s3.HeadBucketAsync(new() { BucketName = folder.Bucket }, timeout),
            [(HttpStatusCode.NotFound, () => MakeBucket(folder)), (HttpStatusCode.Forbidden, () => folder)]
        );

    private static PutBucketResponse MakeBucket(Address folder) =>
        S3.Call(
            folder,
            (s3, timeout) => s3.PutBucketAsync(folder.Bucket, timeout),
            [(HttpStatusCode.Conflict, () => null!)]
        );
}
