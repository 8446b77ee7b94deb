using System.Runtime.ExceptionServices;

namespace Hmm.Primitives;

/// <summary>A parallel map whose results, and first error, come in the order of its input.</summary>
/// <remarks>PLINQ's ordered mode reads ahead without bound and holds results back, so it cannot stream.</remarks>
internal static class InOrder
{
    /// <summary>The threads to use: as many as were asked for, or else one for each core.</summary>
    public static int Threads(int? asked)
    {
        OptionException.ThrowIf(asked is < 1 or > 4096, "`threads` must be from 1 to 4096.");
        return asked ?? Environment.ProcessorCount;
    }

    public static IEnumerable<TResult> Map<T, TResult>(IEnumerable<T> source, int threads, Func<T, TResult> map) =>
        threads == 1 ? source.Select(map) : MapInParallel(source, threads, map);

    /// <summary>Does some work for each item, and waits for it all.</summary>
    public static void Each<T>(IEnumerable<T> source, int threads, Action<T> work) =>
        _ = Map(source, threads, item =>
        {
            work(item);
            return item;
        }).ToList();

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
        using var team = new Team<T, TResult>(source.GetEnumerator(), threads, map);
        team.Recruit();
        while (team.Next() is { } job)
        {
            job.Error?.Throw();
            yield return job.Result;
        }
    }

    /// <summary>The caller and its helpers. All of them map, so that none has to be woken for each item.</summary>
    /// <remarks>Only helpers read, so that results still go out while the source waits for input.</remarks>
    private sealed class Team<T, TResult>(IEnumerator<T> source, int threads, Func<T, TResult> map) : IDisposable
    {
        private readonly object gate = new();
        private readonly Queue<Job> pending = new();
        private readonly Queue<Job> unmapped = new();
        private int recruited;
        private int helping;
        private int mapping;
        private bool reading;
        private bool ended;

        private bool CanRead => !reading && !ended && pending.Count <= 2 * threads;

        /// <summary>Starts another helper, unless there are enough.</summary>
        public void Recruit()
        {
            lock (gate)
            {
                if (recruited < threads - 1)
                {
                    new Thread(Help) { IsBackground = true }.Start();
                    (recruited, helping) = (recruited + 1, helping + 1);
                }
            }
        }

        /// <summary>Maps items until the earliest is done.</summary>
        /// <returns>That item's job, or null after the last.</returns>
        public Job? Next()
        {
            while (true)
            {
                Job? job;
                lock (gate)
                {
                    if (pending.TryPeek(out var earliest) ? earliest.IsDone : ended)
                    {
                        Monitor.PulseAll(gate);
                        return earliest is null ? null : pending.Dequeue();
                    }

                    if (!unmapped.TryDequeue(out job))
                    {
                        Monitor.Wait(gate);
                        continue;
                    }

                    mapping++;
                }

                Run(job);
            }
        }

        /// <summary>Waits for the maps under way, but not for a read, which may wait for input for ever.</summary>
        public void Dispose()
        {
            lock (gate)
            {
                ended = true;
                unmapped.Clear();
                Monitor.PulseAll(gate);
                while (mapping > 0)
                {
                    Monitor.Wait(gate);
                }
            }
        }

        private void Help()
        {
            while (TakeTurn(out var job))
            {
                if (job is null)
                {
                    Read();
                }
                else
                {
                    Run(job);
                }
            }

            lock (gate)
            {
                if (--helping == 0)
                {
                    source.Dispose();
                }
            }
        }

        /// <param name="job">What to map, or null if this helper is to read.</param>
        /// <returns>Whether there is anything left to do.</returns>
        private bool TakeTurn(out Job? job)
        {
            lock (gate)
            {
                job = null;
                while (!CanRead && !unmapped.TryDequeue(out job))
                {
                    if (ended)
                    {
                        return false;
                    }

                    Monitor.Wait(gate);
                }

                reading |= job is null;
                mapping += job is null ? 0 : 1;
                return true;
            }
        }

        private void Read()
        {
            Job? job;
            try
            {
                job = source.MoveNext() ? new Job { Item = source.Current } : null;
            }
            catch (Exception error)
            {
                job = new Job { Error = ExceptionDispatchInfo.Capture(error), IsDone = true };
            }

            lock (gate)
            {
                if (job is not null && !ended)
                {
                    pending.Enqueue(job);
                }

                ended |= job is not { IsDone: false };
                if (!ended)
                {
                    unmapped.Enqueue(job!);
                }

                // One item is for the caller, and more than that are worth another helper.
                if (unmapped.Count > 1)
                {
                    Recruit();
                }

                reading = false;
                Monitor.PulseAll(gate);
            }
        }

        private void Run(Job job)
        {
            try
            {
                job.Result = map(job.Item);
            }
            catch (Exception error)
            {
                job.Error = ExceptionDispatchInfo.Capture(error);
            }

            lock (gate)
            {
                (job.IsDone, mapping) = (true, mapping - 1);
                Monitor.PulseAll(gate);
            }
        }

        internal sealed class Job
        {
            public T Item { get; init; } = default!;

            public TResult Result { get; set; } = default!;

            public ExceptionDispatchInfo? Error { get; set; }

            public bool IsDone { get; set; }
        }
    }
}
