using System.Collections.Concurrent;

namespace Hmm.Primitives;

/// <summary>Lends scratch objects to one thread at a time, so that what owns the pool is safe to share.</summary>
internal sealed class Pool<T>(Func<T> create)
{
    private readonly ConcurrentQueue<T> idle = new();

    public Loan Borrow() => new(this, idle.TryDequeue(out var item) ? item : create());

    internal readonly struct Loan(Pool<T> pool, T item) : IDisposable
    {
        public T Item => item;

        public void Dispose() => pool.idle.Enqueue(item);
    }
}
