using Hmm.Api;
using Hmm.Models;
using Microsoft.Extensions.Caching.Memory;

namespace Hmm.Persistence.Models;

/// <summary>The versions that this process has used of late. Versions never change, so none can be stale.</summary>
internal sealed class LoadedModels(ModelStore store) : IDisposable
{
    private static readonly TimeSpan Idle = TimeSpan.FromMinutes(5);

    private readonly MemoryCache cache = new(new MemoryCacheOptions());
    private readonly Lock gate = new();

    /// <summary>Loads a version once, however many ask for it at the same time.</summary>
    public Task<Model> Get(long versionId)
    {
        lock (gate)
        {
            return cache.Get<Task<Model>>(versionId) is { IsFaulted: false } known
                ? known
                : cache.Set(
                    versionId,
                    Task.Run(() => Load(versionId)),
                    new MemoryCacheEntryOptions { SlidingExpiration = Idle }
                );
        }
    }

    public void Dispose() => cache.Dispose();

    private async Task<Model> Load(long versionId) =>
        ModelRegistry.Read(await store.File(versionId, CancellationToken.None), "The stored model");
}
