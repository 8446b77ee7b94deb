namespace Hmm.Contracts;

/// <summary>A worker that is alive.</summary>
/// <param name="Name">Its machine, its process and a random part.</param>
/// <param name="Threads">How many tasks of each queue it takes at once.</param>
/// <param name="Tasks">How many it has now.</param>
/// <param name="Tokens">How many tokens it has mapped or tagged since it started.</param>
/// <param name="TokensPerSecond">How many a second, over its last ten heartbeats.</param>
/// <param name="SeenAt">When it was last heard of.</param>
public sealed record WorkerInfo(
    string Name,
    int Threads,
    int Tasks,
    long Tokens,
    double TokensPerSecond,
    DateTime SeenAt
);
