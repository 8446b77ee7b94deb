using System.Collections.Concurrent;

namespace Hmm;

/// <summary>A parallel map whose results, and first error, come in the order of its input.</summary>
/// <remarks>PLINQ's ordered mode reads ahead without bound and holds results back, so it cannot stream.</remarks>
internal static class InOrder
{
    /// <summary>The threads to use: as many as were asked for, or else one for each core.</summary>
    public static int Threads(int? asked)
    {
        OptionException.ThrowIf(asked is < 1 or > 4096, "--threads must be from 1 to 4096.");
        return asked ?? Environment.ProcessorCount;
    }

    public static IEnumerable<TResult> Map<T, TResult>(IEnumerable<T> source, int threads, Func<T, TResult> map) =>
        threads == 1 ? source.Select(map) : MapInParallel(source, threads, map);

    /// <summary>Starts work on another thread if one may be used, or else leaves it until it is wanted.</summary>
    /// <returns>What waits for the result. Call it once.</returns>
    public static Func<T> Aside<T>(int threads, Func<T> work) =>
        threads == 1 ? work : Task.Run(work).GetAwaiter().GetResult;

    private static IEnumerable<TResult> MapInParallel<T, TResult>(
        IEnumerable<T> source,
        int threads,
        Func<T, TResult> map
    )
    {
        var pending = new BlockingCollection<Task<TResult>>(boundedCapacity: 2 * threads);
        var stop = new CancellationTokenSource();
        var scheduler = new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, threads).ConcurrentScheduler;

        // The source has a thread of its own, so that results go out while it waits for input.
        var feeding = Task.Factory.StartNew(Feed, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            foreach (var task in pending.GetConsumingEnumerable())
            {
                yield return task.GetAwaiter().GetResult();
            }

            feeding.GetAwaiter().GetResult();
        }
        finally
        {
            stop.Cancel();
        }

        void Feed()
        {
            try
            {
                foreach (var item in source)
                {
                    pending.Add(Task.Factory.StartNew(() => map(item), stop.Token, default, scheduler), stop.Token);
                }
            }
            finally
            {
                pending.CompleteAdding();
            }
        }
    }
}
