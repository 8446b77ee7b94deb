using System.Buffers;
using Hmm.Persistence.Schema;
using Hmm.Storage;

namespace Hmm.Persistence.Blobs;

/// <summary>Takes a value of unknown length: as one object in the store, or else as parts for rows.</summary>
/// <param name="store">The store.</param>
/// <param name="task">The task whose result it is.</param>
/// <param name="compresses">Whether parts for rows are compressed. What goes to the store never is.</param>
internal sealed class BlobWriter(BlobStore store, TaskRow task, bool compresses) : Draft
{
    /// <summary>Parts are about this large, so that nobody has to hold a shard's whole output.</summary>
    private const int PartBytes = 4 << 20;

    private readonly ArrayBufferWriter<byte> held = new();
    private readonly List<Blob> parts = [];
    private Draft? draft;

    public List<Blob> Finish()
    {
        Commit();
        return parts;
    }

    public override void Commit()
    {
        if (draft is null)
        {
            EndPart();
        }

        draft?.Commit();
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (draft is null && store.Folder is not null && held.WrittenCount + buffer.Length > BlobStore.SmallBytes)
        {
            draft = store.Create(task, out string key);
            draft.Write(held.WrittenSpan);
            parts.Add(new Blob([], key));
        }

        if (draft is not null)
        {
            draft.Write(buffer);
            return;
        }

        held.Write(buffer);
        if (held.WrittenCount >= PartBytes)
        {
            EndPart();
        }
    }

    protected override void Dispose(bool disposing)
    {
        draft?.Dispose();
        base.Dispose(disposing);
    }

    private void EndPart()
    {
        parts.Add(new Blob(compresses ? Compression.Compress(held.WrittenSpan) : held.WrittenSpan.ToArray()));
        held.ResetWrittenCount();
    }
}
