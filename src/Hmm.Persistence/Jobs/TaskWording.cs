using Hmm.Persistence.Schema;

namespace Hmm.Persistence.Jobs;

/// <summary>How messages speak of a task.</summary>
internal static class TaskWording
{
    public static string Describe(this TaskRow task) =>
        task.Kind switch
        {
            TaskKind.Tag => $"shard {task.Shard}",
            TaskKind.Map => $"shard {task.Shard} of pass {task.Round}",
            TaskKind.Add => $"sum {task.Shard} of pass {task.Round}",
            TaskKind.Cut => $"the cutting of file {task.Shard}",
            TaskKind.Pack => $"the reading of split {task.Shard}",
            TaskKind.Join => $"the writing of output {task.Shard}",
            TaskKind.Seal => "the writing of _SUCCESS",
            _ => $"the update of pass {task.Round}",
        };

    /// <summary>
    /// How its last attempt ended. A worker that meets an error takes its name off the task; a dead one cannot.
    /// </summary>
    public static string Cause(this TaskRow task) =>
        task.Worker is null
            ? $"it met this error: {task.Error?.TrimEnd('.')}"
            : $"its worker, {task.Worker}, died, froze or lost the database. It may need more memory, or a smaller `shardSize`";
}
