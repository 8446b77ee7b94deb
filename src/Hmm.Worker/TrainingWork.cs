using Hmm.Data;
using Hmm.Formats;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Hmm.Training;

namespace Hmm.Worker;

/// <summary>Drives any trainer by tasks: each reads or maps a part, adds up statistics, or makes an update.</summary>
internal sealed class TrainingWork(
    TaskRunner runner,
    TrainingCache cache,
    TaskResults results,
    Updates updates,
    BlobStore store,
    SplitSource splits,
    Cutter cutter,
    KeptUpdates kept,
    Timing timing
)
{
    public Task Run(long taskId) => runner.Run(taskId, Do);

    private async Task<long?> Do(Claim claim, CancellationToken cancellation)
    {
        using var job = cache.JobOf(claim);
        var task = claim.Task;
        var (selection, round) = await job.RoundOf(task).WaitAsync(cancellation);
        if (task.Kind is TaskKind.Cut or TaskKind.Update)
        {
            await (
                task.Kind == TaskKind.Cut
                    ? cutter.Cut(claim, input => input.For(selection), selection, cancellation)
                    : Update(claim, job, selection, round, cancellation)
            );
            return null;
        }

        var result = await TaskRunner.Compute(
            () =>
                task.Kind == TaskKind.Add ? Stored(task, Sum(claim, round))
                : claim.Job.Division == Division.Shards ? Stored(task, cache.Map(claim, selection, round, cancellation))
                : ReadSplit(claim, selection, round, cancellation),
            cancellation
        );
        return await results.Store(claim, result, cancellation);
    }

    /// <summary>A split with no sentences has no statistics, and its result is empty.</summary>
    private TaskResult Stored(TaskRow task, IPackable? value)
    {
        var stored = value is null ? new Blob([]) : store.Put(task, value);
        (value as Statistics)?.Recycle();
        return new TaskResult([stored]);
    }

    private TaskResult ReadSplit(Claim claim, Selection selection, Round round, CancellationToken cancellation)
    {
        var (builder, batch) = (new ShardBuilder(TokenRange.All), new SentenceBatch());
        var report = splits.Open(claim, input => input.For(selection)).Read(selection, Add);
        (claim.Tokens, report.Tokens, report.LastStart) = (builder.Tokens, builder.Tokens, builder.LastStart);
        IPackable? value =
            builder.Tokens == 0 ? null
            : claim.Task.Kind == TaskKind.Pack ? new Drained(builder)
            : round.Map(builder.Build(), cancellation);
        return Stored(claim.Task, value) with { Report = report };

        void Add(TextBlock block)
        {
            cancellation.ThrowIfCancellationRequested();
            builder.Add(0, block.Parse(selection, batch), selection);
        }
    }

    private Statistics? Sum(Claim claim, Round round)
    {
        Statistics? sum = null;
        foreach (var bytes in results.Addends(claim).Where(bytes => !bytes.IsEmpty))
        {
            if (sum is null)
            {
                sum = round.ReadStatistics(new Unpacker(bytes));
            }
            else
            {
                round.AddStatistics(sum, new Unpacker(bytes));
            }
        }

        return sum;
    }

    private async Task Update(Claim claim, KeptJob job, Selection reads, Round round, CancellationToken cancellation)
    {
        if (await job.TakeTrainer(claim.Task, cancellation) is not { } trainer)
        {
            await updates.Replay(claim, cancellation);
            return;
        }

        var (report, next, model) = await TaskRunner.Compute(
            () => trainer.Update(round, Sum(claim, round)!, cancellation),
            cancellation
        );
        if (model is not null)
        {
            await updates.Publish(claim, report, model, cancellation);
            cache.Forget(claim.Job.Id);
            return;
        }

        var saved = job.IsSaveDue(claim, timing) ? trainer : null;
        var checkpoint = await TaskRunner.Compute(() => job.Checkpoints.Cut(claim.Task, next!, saved), cancellation);
        await updates.Advance(claim, report, job.Checkpoints, checkpoint, cancellation);
        job.KeepNext(claim.Task, reads, next!, trainer, checkpoint);
        if (checkpoint.IsHeld)
        {
            kept.Await(claim.Job.Id, claim.Task.Round + 1, Run);
        }
    }

    private sealed record Drained(ShardBuilder Builder) : IPackable
    {
        public void Pack(Packer packer) => Builder.Drain(packer);
    }
}
