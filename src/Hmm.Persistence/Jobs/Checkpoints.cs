using System.Collections.Concurrent;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Hmm.Training;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>Where training stands: the round that is to be mapped, and the trainer's own state.</summary>
internal sealed record Checkpoint(Chunked Parameters, Chunked Trainer);

/// <summary>One job's checkpoint in the database. Only the chunks that have changed are written, or read.</summary>
internal sealed class Checkpoints(Database database, long jobId)
{
    /// <summary>The chunks of the latest checkpoint that this process has seen.</summary>
    private readonly ConcurrentDictionary<string, byte[]> known = [];

    public Task<Unpacker> Parameters(int round, CancellationToken cancellation) =>
        Read(round, row => row.Parameters, cancellation);

    public Task<Unpacker> TrainerState(int round, CancellationToken cancellation) =>
        Read(round, row => row.Trainer, cancellation);

    public Checkpoint Cut(Round round, Trainer trainer) => new(new(round, known), new(trainer, known));

    /// <summary>Replaces the checkpoint, in the caller's transaction and with the job's row locked.</summary>
    public async Task Write(HmmContext db, int round, Checkpoint checkpoint, CancellationToken cancellation)
    {
        var chunks = db.Chunks.Where(chunk => chunk.JobId == jobId);
        var stored = await chunks.Select(chunk => chunk.Hash).ToHashSetAsync(cancellation);
        var wanted = checkpoint
            .Parameters.Pieces.Concat(checkpoint.Trainer.Pieces)
            .DistinctBy(piece => piece.Hash)
            .ToList();
        var added = wanted
            .Where(piece => !stored.Contains(piece.Hash))
            .Select(piece => new object[] { jobId, piece.Hash, known[piece.Hash] = piece.Bytes });
        await db.BulkInsert("chunks", "job_id, hash, data", added, cancellation);

        string[] spent = [.. stored.Except(wanted.Select(piece => piece.Hash))];
        await chunks.Where(chunk => EF.Parameter(spent).Contains(chunk.Hash)).ExecuteDeleteAsync(cancellation);
        await db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO checkpoints (job_id, round, parameters, trainer)
            VALUES ({jobId}, {round}, {checkpoint.Parameters.Recipe}, {checkpoint.Trainer.Recipe})
            ON CONFLICT (job_id) DO UPDATE SET round = excluded.round, parameters = excluded.parameters, trainer = excluded.trainer
            """,
            cancellation
        );
        KeepOnly(wanted.Select(piece => piece.Hash));
    }

    private async Task<Unpacker> Read(int round, Func<CheckpointRow, string> part, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var row = await db
            .Checkpoints.AsNoTracking()
            .SingleOrDefaultAsync(c => c.JobId == jobId && c.Round == round, cancellation)
            ?? throw new SupersededException();
        KeepOnly(Chunked.Hashes($"{row.Parameters} {row.Trainer}"));

        string[] hashes = Chunked.Hashes(part(row));
        var pieces = hashes.Distinct().ToDictionary(hash => hash, known.GetValueOrDefault);
        string[] missing = [.. pieces.Keys.Where(hash => pieces[hash] is null)];
        var fetched = db
            .Chunks.AsNoTracking()
            .Where(chunk => chunk.JobId == jobId && EF.Parameter(missing).Contains(chunk.Hash));
        foreach (var chunk in await fetched.ToListAsync(cancellation))
        {
            pieces[chunk.Hash] = known[chunk.Hash] = chunk.Data;
        }

        // A chunk is gone only if a later round has begun since the recipe was read.
        return Join([.. hashes.Select(hash => pieces[hash] ?? throw new SupersededException())]);
    }

    private static Unpacker Join(byte[][] pieces)
    {
        var whole = HugePages.Allocate(pieces.Sum(piece => piece.Length));
        var rest = whole;
        foreach (byte[] piece in pieces)
        {
            piece.CopyTo(rest);
            rest = rest[piece.Length..];
        }

        return new Unpacker(whole);
    }

    private void KeepOnly(IEnumerable<string> hashes)
    {
        foreach (string hash in known.Keys.Except(hashes))
        {
            known.TryRemove(hash, out _);
        }
    }
}
