using Hmm.Contracts;
using MassTransit;

namespace Hmm.Worker;

/// <summary>Takes the messages of the training queue.</summary>
internal sealed class TrainingConsumer(TrainingWork work, CachedMaps cached) : IConsumer<TrainingTask>
{
    public async Task Consume(ConsumeContext<TrainingTask> context)
    {
        await cached.RunBefore(context.Message.TaskId, work.Run);
        await work.Run(context.Message.TaskId);
    }
}
