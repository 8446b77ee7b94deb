using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Hmm.Storage;

namespace Hmm.Persistence.Blobs;

/// <summary>A value as a row has it: the bytes themselves, or their key in the store.</summary>
internal sealed record Blob(byte[] Data, string? Key = null);

/// <summary>Where large values are kept: in their rows, or in a folder or a bucket.</summary>
/// <remarks>
/// Each attempt at a task writes under keys of its own, and the transaction that stores its result records them. A key
/// holds its task's id, so <see cref="BlobSweep"/> needs no clock to know that nobody can record it any more.
/// </remarks>
/// <param name="database">The database.</param>
/// <param name="folder">The store; null to keep every value in the database.</param>
internal sealed class BlobStore(Database database, Address? folder)
{
    /// <summary>A value up to this size stays in its row, which is quicker to reach.</summary>
    public const int SmallBytes = 4 << 10;

    private readonly Lazy<string> prefix = new(() => PrefixOf(database), LazyThreadSafetyMode.PublicationOnly);

    public Address? Folder => folder;

    /// <summary>What the names of this cluster's values and drafts start with. The task's id comes next.</summary>
    public string Prefix => prefix.Value;

    public Blob Put(TaskRow task, ReadOnlySpan<byte> value)
    {
        if (folder is null || value.Length <= SmallBytes)
        {
            return new Blob(value.ToArray());
        }

        using var draft = Create(task, out string key);
        draft.Write(value);
        draft.Commit();
        return new Blob([], key);
    }

    /// <summary>Packs a value straight into the store, without a copy of its large arrays.</summary>
    public Blob Put(TaskRow task, IPackable value)
    {
        if (folder is null)
        {
            return new Blob(Packer.ToBytes(value));
        }

        using var writer = new BlobWriter(this, task, compresses: false);
        Packer.InParts(value, writer.Write);
        return writer.Finish()[0];
    }

    /// <summary>Begins a value in the store, which there must be.</summary>
    public Draft Create(TaskRow task, out string key)
    {
        var address = folder!.Join($"{Prefix}{task.Id}-{Guid.NewGuid():N}");
        key = address.ToString();
        return FileSystem.Of(address).Create(address, $"{Prefix}{task.Id}");
    }

    public ReadOnlyMemory<byte> Get(Blob blob)
    {
        if (blob.Key is null)
        {
            return blob.Data;
        }

        using var stream = Open(blob.Key);
        var bytes = HugePages.Allocate(checked((int)stream.Length));
        stream.ReadExactly(bytes.Span);
        return bytes;
    }

    public Stream Open(string key)
    {
        var address = Address.Parse(key);
        if (folder is null || !address.IsUnder(folder))
        {
            throw new HmmException($"A value lies in {address.Folder}. Give every host that as its --store.");
        }

        var system = FileSystem.Of(address);
        return system.Open(
            system.Find(address) ?? throw new HmmException($"{key}: the store has lost this value. Start a new job.")
        );
    }

    /// <summary>Deletes values that no row names any longer. Any that it cannot are left to the sweep.</summary>
    public void Discard(IEnumerable<string?> keys)
    {
        try
        {
            foreach (var address in keys.OfType<string>().Select(Address.Parse).Where(IsOwn))
            {
                FileSystem.Of(address).Delete(address);
            }
        }
        catch (Exception error) when (error is IOException or HmmException or UnauthorizedAccessException)
        {
            // The task is done all the same.
        }

        bool IsOwn(Address address) => folder is not null && address.IsUnder(folder);
    }

    private static string PrefixOf(Database database)
    {
        using var db = database.Open();
        return $"hmm-{db.Cluster.Single().Id}-";
    }
}
