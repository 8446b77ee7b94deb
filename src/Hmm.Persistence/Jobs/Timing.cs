namespace Hmm.Persistence.Jobs;

/// <summary>How long work may go unheard of. It is read from the configuration's section <c>Hmm</c>.</summary>
internal sealed record Timing
{
    /// <summary>How long a worker keeps a task without renewing it, and how long a sent task waits at first.</summary>
    public double LeaseSeconds { get; init; } = 10;

    /// <summary>How many workers may take one task before its job fails.</summary>
    public int MostAttempts { get; init; } = 5;

    /// <summary>How long a host that is told to stop goes on with the work that it has.</summary>
    public double DrainSeconds { get; init; } = 25;

    /// <summary>How long an upload whose coordinator died, or the row of a dead worker, is kept.</summary>
    public double AbandonedSeconds { get; init; } = 3600;

    /// <summary>How long a trainer's large state may stay with its worker alone: the most work that is lost.</summary>
    public double SaveSeconds { get; init; } = 60;

    /// <summary>How often a worker renews its leases, and so how soon it hears that a job was cancelled.</summary>
    public TimeSpan Heartbeat => TimeSpan.FromSeconds(Math.Min(1, LeaseSeconds / 4));
}
