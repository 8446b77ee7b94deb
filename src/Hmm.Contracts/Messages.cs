namespace Hmm.Contracts;

/// <summary>Asks some worker to do a task of a training job. The task itself is in the database.</summary>
/// <param name="TaskId">The task's row.</param>
public sealed record TrainingTask(long TaskId);

/// <summary>The same for a tagging job. It has a queue of its own, so that it never waits behind training.</summary>
/// <param name="TaskId">The task's row.</param>
public sealed record TaggingTask(long TaskId);
