using System.Diagnostics;
using Hmm.Contracts;
using Hmm.Persistence.Jobs;
using MassTransit;
using Microsoft.Extensions.Logging;

namespace Hmm.Hosting;

/// <summary>
/// Sends a job's due tasks. Whoever adds or finishes a task calls it, and the coordinator's sweep does too.
/// </summary>
internal sealed partial class Dispatcher(TaskOutbox outbox, IBus bus, ILogger<Dispatcher> log)
{
    /// <summary>A send blocks for as long as the broker is down.</summary>
    private static readonly TimeSpan SendTimeout = TimeSpan.FromSeconds(3);

    /// <summary>Sends what follows a task that has ended. From a long backlog, tasks go in batches.</summary>
    /// <remarks>The queue holds a task in reserve for each slot, so waiting for an eighth of them idles none.</remarks>
    public Task DispatchAfter(Claim ended) =>
        outbox.Slots is var slots && ended.Job.Pending > 4 * slots && ended.Task.Id % Math.Max(1, slots / 8) != 0
            ? Task.CompletedTask
            : Dispatch(ended.Job.Id, CancellationToken.None);

    /// <summary>A task that cannot be sent stays due, so the caller has nothing to do about it.</summary>
    public async Task Dispatch(long jobId, CancellationToken cancellation)
    {
        var tasks = await outbox.TakeDue(jobId, cancellation);
        if (tasks.Count == 0)
        {
            return;
        }

        using var activity = Telemetry.Source.HasListeners()
            ? Telemetry.Source.StartActivity(
                "dispatch",
                ActivityKind.Internal,
                await outbox.TraceOf(jobId, cancellation)
            )
            : null;
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(SendTimeout);
        try
        {
            await Task.WhenAll(
                    tasks.Select(task =>
                        task.IsTagging
                            ? bus.Publish(new TaggingTask(task.Id), timeout.Token)
                            : bus.Publish(new TrainingTask(task.Id), timeout.Token)
                    )
                )
                .WaitAsync(timeout.Token);
        }
        catch (Exception error)
        {
            LogUnsent(jobId, error is OperationCanceledException ? "it does not answer" : error.Message);
            await outbox.Recall(tasks.ConvertAll(task => task.Id), CancellationToken.None);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Tasks of job {Job} did not reach the broker, and will be sent again: {Cause}")]
    private partial void LogUnsent(long job, string cause);
}
