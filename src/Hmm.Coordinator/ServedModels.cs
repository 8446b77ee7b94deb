using Hmm.Hosting;
using Hmm.Models;
using Hmm.Persistence.Models;
using Microsoft.Extensions.Logging;

namespace Hmm.Coordinator;

/// <summary>
/// Which version each name stands for, kept in memory so that a tagging request never waits for the database.
/// </summary>
internal sealed class ServedModels(ModelStore store, LoadedModels loaded, ILogger<ServedModels> log)
    : RepeatingService(TimeSpan.FromMilliseconds(250), log)
{
    private readonly SemaphoreSlim refreshing = new(1);
    private volatile Dictionary<ModelReference, Entry> entries = [];

    public async ValueTask<(int Version, Model Model)> Find(ModelReference reference, CancellationToken cancellation)
    {
        if (!entries.TryGetValue(reference, out var entry))
        {
            await Refresh(cancellation);
            entry = entries.GetValueOrDefault(reference) ?? throw reference.Missing();
        }

        // A version that is being served stays loaded, however seldom it is asked for.
        var model = entry.Held ?? await loaded.Get(entry.Id);
        entry.Held = reference.Version is null ? model : null;
        return (entry.Version, model);
    }

    /// <summary>Catches up now, so that whoever has just changed a model is served that change.</summary>
    public async Task Refresh(CancellationToken cancellation)
    {
        await refreshing.WaitAsync(cancellation);
        try
        {
            Dictionary<ModelReference, Entry> fresh = [];
            foreach (var (name, version, id, served) in await store.Directory(cancellation))
            {
                fresh[new(name, version)] = new Entry(version, id);
                if (served)
                {
                    fresh[new(name, null)] = await Successor(
                        entries.GetValueOrDefault(new(name, null)),
                        new Entry(version, id)
                    );
                }
            }

            entries = fresh;
        }
        finally
        {
            refreshing.Release();
        }
    }

    protected override Task Turn(CancellationToken cancellation) => Refresh(cancellation);

    /// <summary>
    /// A name that is in use moves to its new version only once that is loaded, so that no request waits.
    /// </summary>
    private async Task<Entry> Successor(Entry? old, Entry next)
    {
        if (old?.Id == next.Id)
        {
            return old;
        }

        try
        {
            next.Held = old?.Held is null ? null : await loaded.Get(next.Id);
        }
        catch (HmmException)
        {
            // It has been deleted meanwhile, or cannot be read. Whoever asks for it is told so; other models go on.
        }

        return next;
    }

    private sealed record Entry(int Version, long Id)
    {
        public Model? Held { get; set; }
    }
}
