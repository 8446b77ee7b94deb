using Hmm.Contracts;

namespace Hmm.ClusterTests;

/// <summary>The soak's S3 server, which holds the store too, and its folder, which can be filled up.</summary>
internal sealed class SoakPlaces : IDisposable
{
    private const string Input = "s3://ours/in/a.tsv";
    private const int ShardSize = 20_000;

    /// <summary>A file system of a few megabytes, which scripts/soak.sh mounts if it may.</summary>
    private static readonly string SmallDisk = Environment.GetEnvironmentVariable("HMM_SOAK_DISK");

    private readonly TemporaryFolder folder = new();
    private readonly S3Server s3 = new();

    public SoakPlaces()
    {
        Text = folder.Write("a.tsv", Corpora.Columns(12_000));
        s3.Put("in/a.tsv", File.ReadAllBytes(Text));
        Directory.CreateDirectory(Disk);
    }

    public static bool HasSmallDisk => !string.IsNullOrEmpty(SmallDisk);

    public string Text { get; }

    public string[] Settings =>
        [.. s3.Settings(), "Hmm__Allow__0=s3://ours", $"Hmm__Allow__1=file://{Disk}", "Hmm__Store=s3://ours/store"];

    private string Disk => HasSmallDisk ? SmallDisk : folder["disk"];

    public static long StartCount(Cluster cluster)
    {
        var request = new TrainingRequest<TrainOptions>("large", Input) { Options = new() { ShardSize = ShardSize } };
        return cluster.Client.Post<JobInfo>("jobs/train", request).Id;
    }

    public long StartTagging(Cluster cluster, bool inS3)
    {
        string output = $"{(inS3 ? "s3://ours/out" : $"file://{Disk}")}/{Work.NewName()}/";
        var request = new TaggingRequest<TagOptions>("pos", Input) { Output = output, ShardSize = ShardSize };
        return cluster.Client.Post<JobInfo>("jobs/tag", request).Id;
    }

    /// <summary>Reads a job's output, and deletes it with its mark.</summary>
    public byte[] Take(string output)
    {
        string path = output[(output[0] == 's' ? "s3://ours/" : "file://").Length..];
        return new[] { "_SUCCESS", "a.tsv" }.Select(name => TakeOne(path + name)).ToList()[^1];

        byte[] TakeOne(string name)
        {
            byte[] bytes = output[0] == 's' ? s3.Get(name) : File.ReadAllBytes(name);
            (output[0] == 's' ? s3.Delete : (Action<string>)File.Delete)(name);
            return bytes;
        }
    }

    public List<string> Strays() =>
        [
            .. s3.Keys("store/"),
            .. s3.Keys("out/"),
            .. s3.Unfinished().Select(upload => upload.Key),
            .. Directory.GetFiles(Disk, "*", SearchOption.AllDirectories),
        ];

    public void RestartS3()
    {
        s3.Kill();
        s3.Start();
        Wait.Until(() => Record.Exception(() => s3.Get("in/a.tsv")) is null);
    }

    public void FillDisk()
    {
        string ballast = Path.Join(Disk, "ballast");
        using (var file = new FileStream(ballast, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0))
        {
            Assert.Throws<IOException>(() => file.Write(new byte[64 << 20]));
        }

        Thread.Sleep(2000);
        File.Delete(ballast);
    }

    public void Dispose()
    {
        s3.Dispose();
        folder.Dispose();
    }
}
