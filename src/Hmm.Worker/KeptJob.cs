using System.Diagnostics;
using Hmm.Data;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Hmm.Training;

namespace Hmm.Worker;

/// <summary>
/// A training job as this worker last saw it, so that a round's parameters are read once, or not at all.
/// </summary>
/// <remarks>The cache and each task dispose of it once. Its temporary files go with the last of them.</remarks>
internal sealed class KeptJob(JobRow job, JobWork work, Checkpoints checkpoints) : IDisposable
{
    private readonly TemporaryFiles scratch = new();
    private readonly Lock gate = new();
    private (int Round, Task<(Selection, Round)>? Loading) mapped;
    private (int Round, Trainer? Trainer) updated;
    private (long Time, long Bytes) saved;
    private int users = 1;

    public Checkpoints Checkpoints => checkpoints;

    public KeptJob Lend()
    {
        Interlocked.Increment(ref users);
        return this;
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref users) == 0)
        {
            scratch.Dispose();
        }
    }

    public Task<(Selection Selection, Round Round)> RoundOf(TaskRow task)
    {
        lock (gate)
        {
            if (mapped.Round != task.Round || mapped.Loading is not { IsFaulted: false })
            {
                var earlier = mapped.Loading is { IsCompletedSuccessfully: true } done ? done.Result.Item2 : null;
                mapped = (task.Round, Task.Run(() => Load(task.Round, earlier)));
                updated = updated.Round < task.Round ? default : updated;
            }

            return mapped.Loading!;
        }
    }

    /// <summary>
    /// The trainer as the task's round began. An update changes it, so one that was kept is handed out only once.
    /// </summary>
    /// <returns>Null if that state was never saved, and this worker does not have it.</returns>
    public async Task<Trainer?> TakeTrainer(TaskRow task, CancellationToken cancellation)
    {
        lock (gate)
        {
            if (updated.Round == task.Round && updated.Trainer is { } kept)
            {
                updated = default;
                return kept;
            }
        }

        var trainer = await work.Trainer(job, scratch);
        if (task.Round == 1)
        {
            return trainer;
        }

        if (await checkpoints.TrainerState(task.Round, cancellation) is not { } state)
        {
            return null;
        }

        saved = (Stopwatch.GetTimestamp(), state.Remaining);
        trainer.Resume(state);
        return trainer;
    }

    /// <summary>Whether the state that an update has just made is to be saved, or only kept here.</summary>
    public bool IsSaveDue(Claim update, Timing timing) =>
        saved.Bytes <= Checkpoint.SmallState
        || update.Task.Round <= update.Job.LostRound
        || Stopwatch.GetElapsedTime(saved.Time).TotalSeconds >= timing.SaveSeconds;

    /// <summary>Keeps what an update has just stored.</summary>
    public void KeepNext(TaskRow update, Selection selection, Round next, Trainer trainer, Checkpoint checkpoint)
    {
        lock (gate)
        {
            (mapped, updated) = ((update.Round + 1, Task.FromResult((selection, next))), (update.Round + 1, trainer));
            saved = checkpoint.Trainer is null ? saved : (Stopwatch.GetTimestamp(), checkpoint.TrainerBytes);
        }
    }

    /// <summary>Whether this worker is the one that has the trainer of a round.</summary>
    public bool Holds(int round) => updated.Round == round;

    private async Task<(Selection, Round)> Load(int number, Round? earlier)
    {
        var trainer = await work.Trainer(job, scratch);
        var round = number == 1 ? trainer.Start() : trainer.ReadRound(await checkpoints.Parameters(number, default));
        return (trainer.Selection with { Column = job.TagColumn }, earlier is null ? round : round.After(earlier));
    }
}
