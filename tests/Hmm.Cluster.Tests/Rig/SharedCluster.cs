namespace Hmm.ClusterTests;

/// <summary>
/// A cluster that a class's tests share. The first to need it starts it, and so can be skipped if it cannot.
/// </summary>
public sealed class SharedCluster : IDisposable
{
    private Cluster cluster;

    public void Dispose() => cluster?.Dispose();

    /// <summary>The cluster, with every process that an earlier test ended running again.</summary>
    internal Cluster Get(Func<Cluster> start) => (cluster ??= start()).Started();
}
