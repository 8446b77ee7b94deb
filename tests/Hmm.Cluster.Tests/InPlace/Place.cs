namespace Hmm.ClusterTests.InPlace;

/// <summary>An embedded cluster with a folder that it may touch, a store in that folder, and a model.</summary>
public sealed class Place : IDisposable
{
    public Place()
    {
        Directory.CreateDirectory(Allowed);
        Cluster = Cluster.Embedded($"Hmm__Allow=file://{Allowed}", $"Hmm__Store=file://{Store}");
        File.WriteAllBytes(Model, Work.CountModel);
        Cluster.Hmm("models", "push", "pos", Model).Succeeded();
    }

    public string Allowed => Folder["ours"];

    public string Store => Folder["ours/store"];

    public string Model => Folder["pos.hmm"];

    internal TemporaryFolder Folder { get; } = new();

    internal Cluster Cluster { get; }

    /// <returns>A new folder that jobs may touch.</returns>
    public string NewFolder() => Directory.CreateDirectory(Path.Join(Allowed, Work.NewName())).FullName;

    public void Dispose()
    {
        Cluster.Dispose();
        Folder.Dispose();
    }
}
