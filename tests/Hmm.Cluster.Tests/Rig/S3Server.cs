using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;

namespace Hmm.ClusterTests;

/// <summary>A private SeaweedFS on loopback, by scripts/services.sh, with the bucket <c>ours</c>.</summary>
public sealed class S3Server : IDisposable
{
    public const string Bucket = "ours";

    private readonly TemporaryFolder folder = new();
    private readonly Dictionary<string, string> settings;

    public S3Server()
    {
        Environment.SetEnvironmentVariable("AWS_EC2_METADATA_DISABLED", "true");
        Start();
        settings = File.ReadLines(folder["s3.env"]).Select(line => line.Split('=')).ToDictionary(p => p[0], p => p[1]);
        Client = new AmazonS3Client(
            new BasicAWSCredentials(settings["AWS_ACCESS_KEY_ID"], Secret),
            new AmazonS3Config
            {
                ServiceURL = $"{Url}",
                AuthenticationRegion = settings["AWS_REGION"],
                ForcePathStyle = true,
                RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
            }
        );
        Wait.Until(() => Record.Exception(() => Client.PutBucketAsync(Bucket).Wait()) is null);
    }

    public Uri Url => new(settings["AWS_ENDPOINT_URL"]);

    public string Secret => settings["AWS_SECRET_ACCESS_KEY"];

    public AmazonS3Client Client { get; }

    /// <summary>A process's environment for reaching it, directly or by another port.</summary>
    public string[] Settings(Uri through = null) =>
        [.. settings.Select(setting => $"{setting.Key}={setting.Value}"), $"AWS_ENDPOINT_URL={through ?? Url}"];

    public void Start() => ProcessServices.Script("s3-start", folder.Root).Succeeded();

    public void Kill() => ProcessServices.Script("s3-kill", folder.Root).Succeeded();

    public void Put(string key, byte[] bytes) =>
        Client.PutObjectAsync(new() { BucketName = Bucket, Key = key, InputStream = new MemoryStream(bytes) }).Wait();

    /// <summary>Begins an upload that is never finished.</summary>
    public void Begin(string key) => Client.InitiateMultipartUploadAsync(Bucket, key).Wait();

    public void Abort(MultipartUpload upload) =>
        Client.AbortMultipartUploadAsync(Bucket, upload.Key, upload.UploadId).Wait();

    /// <summary>Copies every file under a folder.</summary>
    public void PutAll(string from, string prefix) =>
        Corpora.Contents(from).Keys.ToList().ForEach(name => Put(prefix + name, File.ReadAllBytes($"{from}/{name}")));

    public void Delete(string key) => Client.DeleteObjectAsync(Bucket, key).Wait();

    public List<string> Keys(string prefix)
    {
        var objects = Client.Paginators.ListObjectsV2(new() { BucketName = Bucket, Prefix = prefix }).S3Objects;
        return [.. objects.ToBlockingEnumerable().Select(found => found.Key).Where(key => key[^1] != '/')];
    }

    public byte[] Get(string key)
    {
        using var bytes = new MemoryStream();
        using var response = Client.GetObjectAsync(Bucket, key).Result;
        response.ResponseStream.CopyTo(bytes);
        return bytes.ToArray();
    }

    public SortedDictionary<string, string> Contents(string prefix) =>
        new(Keys(prefix).ToDictionary(k => k[prefix.Length..], k => Corpora.Hash(Get(k))), StringComparer.Ordinal);

    public List<MultipartUpload> Unfinished() => Client.ListMultipartUploadsAsync(Bucket).Result.MultipartUploads ?? [];

    public void Dispose()
    {
        Client.Dispose();
        Kill();
        folder.Dispose();
    }
}
