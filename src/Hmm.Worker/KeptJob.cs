using Hmm.Data;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Hmm.Training;

namespace Hmm.Worker;

/// <summary>
/// A training job as this worker last saw it, so that a round's parameters are read once, or not at all.
/// </summary>
internal sealed class KeptJob(JobRow job, JobWork work, Checkpoints checkpoints)
{
    private readonly Lock gate = new();
    private int number;
    private Task<(Selection, Round)>? loading;
    private Trainer? updated;

    public Checkpoints Checkpoints => checkpoints;

    public Task<(Selection Selection, Round Round)> RoundOf(TaskRow task)
    {
        lock (gate)
        {
            if (number != task.Round || loading is not { IsFaulted: false })
            {
                (number, loading, updated) = (task.Round, Task.Run(() => Load(task.Round)), null);
            }

            return loading;
        }
    }

    /// <summary>
    /// The trainer as the task's round began. An update changes it, so one that was kept is handed out only once.
    /// </summary>
    public async Task<Trainer> TakeTrainer(TaskRow task, CancellationToken cancellation)
    {
        lock (gate)
        {
            if (number == task.Round && updated is { } kept)
            {
                updated = null;
                return kept;
            }
        }

        var trainer = await work.Trainer(job);
        trainer.Resume(await checkpoints.TrainerState(task.Round, cancellation));
        return trainer;
    }

    /// <summary>Keeps what an update has just stored.</summary>
    public void KeepNext(TaskRow update, Selection selection, Round next, Trainer trainer)
    {
        lock (gate)
        {
            (number, loading, updated) = (update.Round + 1, Task.FromResult((selection, next)), trainer);
        }
    }

    private async Task<(Selection, Round)> Load(int round)
    {
        var trainer = await work.Trainer(job);
        var parameters = await checkpoints.Parameters(round, CancellationToken.None);
        return (trainer.Selection with { Column = job.TagColumn }, trainer.ReadRound(parameters));
    }
}
