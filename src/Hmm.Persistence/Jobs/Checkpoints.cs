using System.Collections.Concurrent;
using System.Globalization;
using System.IO.Hashing;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>Where training stands, as recipes: the hashes of each value's chunks, with spaces between.</summary>
/// <param name="Parameters">The round that is to be mapped.</param>
/// <param name="Trainer">The trainer's own state; null if that stays with its worker for now.</param>
/// <param name="TrainerBytes">The size of that state.</param>
/// <param name="Added">The chunks that were not stored yet.</param>
internal sealed record Checkpoint(
    string Parameters,
    string? Trainer,
    long TrainerBytes,
    Dictionary<string, Blob> Added
)
{
    /// <summary>A trainer's state up to this size is saved every round. A larger one is saved by the clock.</summary>
    public const long SmallState = 1 << 20;

    /// <summary>Whether the next update is kept for the worker that made this one.</summary>
    public bool IsHeld => Trainer is null || TrainerBytes > SmallState;
}

/// <summary>One job's checkpoint. Only the chunks that have changed are written, or read.</summary>
/// <remarks>
/// A large array starts a chunk. So one that is the same as in the last round, even if it has moved, falls into the
/// same chunks.
/// </remarks>
internal sealed class Checkpoints(Database database, BlobStore store, long jobId)
{
    /// <summary>The chunks of the latest parameters that this process has read.</summary>
    private readonly ConcurrentDictionary<string, ReadOnlyMemory<byte>> known = [];

    private int ChunkBytes => store.Folder is null ? 512 << 10 : 32 << 20;

    private static string[] Hashes(string recipe) => recipe.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The parameters of any round but the first, which a new trainer has by itself.</summary>
    public async Task<Unpacker> Parameters(int round, CancellationToken cancellation)
    {
        string[] hashes = Hashes((await Row(round, cancellation)).Parameters);
        Array.ForEach([.. known.Keys.Except(hashes)], hash => known.TryRemove(hash, out _));
        return await Read(hashes, known, cancellation);
    }

    /// <returns>Null if only the worker that made the last update had it.</returns>
    public async Task<Unpacker?> TrainerState(int round, CancellationToken cancellation) =>
        await Row(round, cancellation) is var row && row.SavedRound == round
            ? await Read(Hashes(row.Trainer), new(), cancellation)
            : null;

    /// <summary>Packs a round and perhaps a trainer, and puts their new chunks into the store.</summary>
    public Checkpoint Cut(TaskRow update, IPackable round, IPackable? trainer)
    {
        using var db = database.Open();
        var stored = db.Chunks.Where(chunk => chunk.JobId == jobId).Select(chunk => chunk.Hash).ToHashSet();
        Dictionary<string, Blob> added = [];
        var (parameters, state) = (Recipe(round), trainer is null ? default : Recipe(trainer));
        return new Checkpoint(parameters.Text, state.Text, state.Bytes, added);

        (string Text, long Bytes) Recipe(IPackable value)
        {
            var (hashes, bytes) = (new List<string>(), 0L);
            Packer.InParts(value, part =>
            {
                bytes += part.Length;
                for (int start = 0; start < part.Length; start += ChunkBytes)
                {
                    var chunk = part.Slice(start, Math.Min(ChunkBytes, part.Length - start));
                    hashes.Add(XxHash128.HashToUInt128(chunk).ToString("x32", CultureInfo.InvariantCulture));
                    if (stored.Add(hashes[^1]))
                    {
                        added[hashes[^1]] = store.Put(update, chunk);
                    }
                }
            });
            return (string.Join(' ', hashes), bytes);
        }
    }

    /// <summary>Replaces the checkpoint, in the caller's transaction and with the job's row locked.</summary>
    /// <returns>The keys of the chunks that nothing needs any longer.</returns>
    public async Task<List<string?>> Write(HmmContext db, int round, Checkpoint next, CancellationToken cancellation)
    {
        var rows = next.Added.Select(chunk => new object?[] { jobId, chunk.Key, chunk.Value.Data, chunk.Value.Key });
        await db.BulkInsert("chunks", "job_id, hash, data, key", rows, cancellation);
        var row =
            await db.Checkpoints.SingleOrDefaultAsync(row => row.JobId == jobId, cancellation)
            ?? db.Checkpoints.Add(new() { JobId = jobId, Parameters = "", Trainer = "", SavedParameters = "" }).Entity;
        (row.Round, row.Parameters) = (round, next.Parameters);
        if (next.Trainer is not null)
        {
            (row.SavedRound, row.SavedParameters, row.Trainer) = (round, next.Parameters, next.Trainer);
        }

        string[] wanted = Hashes($"{row.Parameters} {row.SavedParameters} {row.Trainer}");
        var spent = db.Chunks.Where(chunk => chunk.JobId == jobId && !EF.Parameter(wanted).Contains(chunk.Hash));
        var keys = store.Folder is null ? [] : await spent.Select(chunk => chunk.Key).ToListAsync(cancellation);
        await spent.ExecuteDeleteAsync(cancellation);
        return keys;
    }

    private async Task<CheckpointRow> Row(int round, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var rows = db.Checkpoints.AsNoTracking().Where(row => row.JobId == jobId && row.Round == round);
        return await rows.SingleOrDefaultAsync(cancellation) ?? throw new SupersededException();
    }

    private async Task<Unpacker> Read(
        string[] hashes,
        ConcurrentDictionary<string, ReadOnlyMemory<byte>> cache,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        var chunks = cache.ToArray().ToDictionary();
        string[] missing = [.. hashes.Except(chunks.Keys)];
        var rows = db.Chunks.Where(row => row.JobId == jobId && EF.Parameter(missing).Contains(row.Hash));
        foreach (var row in await rows.AsNoTracking().ToListAsync(cancellation))
        {
            chunks[row.Hash] = cache[row.Hash] = store.Get(new Blob(row.Data, row.Key));
        }

        // A chunk is gone only if a later round has begun since the recipe was read.
        var whole = HugePages.Allocate(
            hashes.Sum(hash => chunks.TryGetValue(hash, out var chunk) ? chunk.Length : throw new SupersededException())
        );
        var rest = whole;
        foreach (string hash in hashes)
        {
            chunks[hash].CopyTo(rest);
            rest = rest[chunks[hash].Length..];
        }

        return new Unpacker(whole);
    }
}
