namespace Hmm.Persistence;

/// <summary>The version of what hosts expect of each other: tasks, options, statistics and checkpoints.</summary>
/// <remarks>
/// Each has queues of its own, and a worker takes no job of a later one. A release that raises it must go on consuming
/// the earlier queues from 2 on, and doing their jobs in their own way, so that workers can be upgraded one at a time.
/// </remarks>
internal static class Protocol
{
    public const int Current = 2;
}
