using System.Collections.Concurrent;
using Hmm.Persistence;
using Hmm.Persistence.Jobs;
using Microsoft.Extensions.Hosting;

namespace Hmm.Worker;

/// <summary>Has this worker map the shards that it has in memory before it reads any other.</summary>
/// <remarks>
/// A queue gives a message to any worker, so that each would come to read every shard. These tasks are claimed without
/// their messages, which then find nothing to do.
/// </remarks>
internal sealed class CachedMaps(TaskLeases leases, TrainingCache cache, IHostApplicationLifetime host) : IDisposable
{
    private readonly ConcurrentQueue<long> found = []; // shared by the worker's threads
    private readonly SemaphoreSlim looking = new(1);

    /// <summary>If a task is a map, runs those maps of its pass whose shards are here and that nobody has.</summary>
    public async Task RunBefore(long taskId, Func<long, Task> run)
    {
        await Look(taskId);
        while (!host.ApplicationStopping.IsCancellationRequested && found.TryDequeue(out long id))
        {
            await run(id);
        }
    }

    public void Dispose() => looking.Dispose();

    private async Task Look(long taskId)
    {
        await looking.WaitAsync();
        try
        {
            if (found.IsEmpty && cache.Shards() is [_, ..] shards)
            {
                (await leases.FreeMapsBeside(taskId, shards)).ForEach(found.Enqueue);
            }
        }
        catch (Exception error) when (Database.Cause(error) is not null)
        {
            // The task itself is about to meet the same fault, and report it.
        }
        finally
        {
            looking.Release();
        }
    }
}
