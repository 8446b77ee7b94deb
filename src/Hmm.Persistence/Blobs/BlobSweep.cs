using System.Globalization;
using Hmm.Storage;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Blobs;

/// <summary>Removes this cluster's values that no row names, and its unfinished ones, from the store.</summary>
internal sealed class BlobSweep(Database database, BlobStore store)
{
    public async Task Run(CancellationToken cancellation)
    {
        if (store.Folder is not { } folder)
        {
            return;
        }

        var system = FileSystem.Of(folder);
        var values = system.List(folder, store.Prefix, enters: _ => false).Select(file => file.Address).ToList();
        var unfinished = system.ListUnfinished(folder).ToList();

        // In this order. A key is recorded only while its task exists, so one whose task was gone and that no row named
        // afterwards never will be.
        await using var db = database.Open();
        var tasks = await db.Tasks.Select(task => task.Id).ToHashSetAsync(cancellation);
        var named = await db
            .Results.Select(result => result.Key)
            .Concat(db.Chunks.Select(chunk => chunk.Key))
            .Where(key => key != null)
            .ToListAsync(cancellation);

        // Hosts may reach one store by different paths.
        var names = named.Select(key => Address.Parse(key).Name).ToHashSet();
        values.FindAll(value => IsAbandoned(value) && !names.Contains(value.Name)).ForEach(system.Delete);
        unfinished.FindAll(draft => IsAbandoned(draft.Address)).ForEach(draft => draft.Remove());

        bool IsAbandoned(Address address) =>
            address.Folder == folder
            && address.Name.Split(store.Prefix) is [_, var rest]
            && long.TryParse(rest.Split('-')[0], CultureInfo.InvariantCulture, out long task)
            && !tasks.Contains(task);
    }
}
