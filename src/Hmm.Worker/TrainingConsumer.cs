using Hmm.Contracts;
using Hmm.Data;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Hmm.Training;
using MassTransit;

namespace Hmm.Worker;

/// <summary>Drives any trainer on messages: each maps a shard, adds up statistics, or makes a round's update.</summary>
internal sealed class TrainingConsumer(TaskRunner runner, TrainingCache cache, TaskResults results)
    : IConsumer<TrainingTask>
{
    public Task Consume(ConsumeContext<TrainingTask> context) => runner.Run(context.Message.TaskId, Run);

    private async Task<long?> Run(Claim claim, CancellationToken cancellation)
    {
        var job = cache.JobOf(claim);
        var (selection, round) = await job.RoundOf(claim.Task).WaitAsync(cancellation);
        if (claim.Task.Kind == TaskKind.Update)
        {
            await Update(claim, job, selection, round, cancellation);
            return null;
        }

        byte[] packed = await TaskRunner.Compute(
            () =>
                Packer.ToBytes(
                    claim.Task.Kind == TaskKind.Map
                        ? cache.WithShard(claim, selection, shard => round.Map(shard, cancellation))
                        : Sum(claim, round)
                ),
            cancellation
        );
        return await results.Store(claim, [packed], cancellation);
    }

    private Statistics Sum(Claim claim, Round round) =>
        SumTree.Sum(
            results.Addends(claim.Task).Select(bytes => round.ReadStatistics(new Unpacker(bytes))),
            SumTree.FanIn
        );

    private async Task Update(
        Claim claim,
        KeptJob job,
        Selection selection,
        Round round,
        CancellationToken cancellation
    )
    {
        var trainer = await job.TakeTrainer(claim.Task, cancellation);
        var (report, next, model) = await TaskRunner.Compute(
            () => trainer.Update(round, Sum(claim, round)),
            cancellation
        );
        if (model is not null)
        {
            await results.Publish(claim, report, model, cancellation);
            cache.Forget(claim.Job.Id);
            return;
        }

        var checkpoint = await TaskRunner.Compute(() => job.Checkpoints.Cut(next!, trainer), cancellation);
        await results.Advance(claim, report, job.Checkpoints, checkpoint, cancellation);
        job.KeepNext(claim.Task, selection, next!, trainer);
    }
}
