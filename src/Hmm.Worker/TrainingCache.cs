using System.Collections.Concurrent;
using Hmm.Data;
using Hmm.Persistence;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Jobs;
using Hmm.Training;
using Microsoft.Extensions.Caching.Memory;

namespace Hmm.Worker;

/// <summary>What a worker keeps between the tasks of its training jobs: where each stands, and its shards.</summary>
internal sealed class TrainingCache(
    Database database,
    BlobStore store,
    JobWork work,
    CorpusStore corpora,
    SplitStore splits
) : IDisposable
{
    /// <summary>
    /// Only one worker sees a job end. The others forget it when they have had none of it for this long.
    /// </summary>
    private static readonly TimeSpan Idle = TimeSpan.FromMinutes(1);

    private const long Garbage = 96 << 20;

    private readonly MemoryCache jobs = new(new MemoryCacheOptions());
    private readonly ShardCache<(long Job, int Shard)> shards = new();
    private readonly ConcurrentDictionary<(long Job, int Shard), int> lastMapped = [];
    private readonly Lock gate = new();

    /// <summary>Lends a task its job.</summary>
    public KeptJob JobOf(Claim claim)
    {
        long id = claim.Job.Id;
        lock (gate)
        {
            return jobs.GetOrCreate(id, entry =>
            {
                entry
                    .SetSlidingExpiration(Idle)
                    .RegisterPostEvictionCallback((_, job, _, _) => Drop(id, (KeptJob)job!));
                return new KeptJob(claim.Job, work, new Checkpoints(database, store, id));
            })!.Lend();
        }
    }

    public Statistics Map(Claim claim, Selection selection, Round round, CancellationToken cancellation)
    {
        var key = (claim.Job.Id, claim.Task.Shard);
        var shard = shards.Find(key) ?? Read(claim, selection);
        lastMapped[key] = claim.Task.Round;

        // A shard that other workers have mapped for two rounds has become theirs.
        Forget(claim.Job.Id, before: claim.Task.Round - 2);
        var result = round.Map(shard, cancellation);

        // Shards are kept only once a second round shows that they will be wanted, and only with their job.
        bool wanted = claim.Task.Round > 1 && !round.IsLast;
        shards.Keep(key, wanted && jobs.TryGetValue(claim.Job.Id, out _) ? shard : null, round.DerivesMuch);
        return result;
    }

    /// <summary>Whether this worker still has the trainer of a round. Asking keeps the job from being idle.</summary>
    public bool Holds(long jobId, int round) => jobs.Get<KeptJob>(jobId)?.Holds(round) == true;

    /// <summary>The shards that are in memory.</summary>
    public List<(long Job, int Shard)> Shards() => shards.Keys();

    public void Forget(long jobId) => jobs.Remove(jobId);

    /// <summary>
    /// Frees what has been idle. The cache looks for that only when it is used, and an idle worker does not use it.
    /// </summary>
    public void Trim()
    {
        jobs.Compact(0);

        // Every round leaves large tables behind, and the collector would let them grow to half of what is alive.
        long alive = GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes;
        if (jobs.Count > 0 && GC.GetTotalMemory(forceFullCollection: false) - alive > Math.Max(Garbage, alive / 8))
        {
            GC.Collect();
        }
    }

    public void Dispose() => jobs.Dispose();

    private void Drop(long jobId, KeptJob job)
    {
        Forget(jobId, before: int.MaxValue);
        lock (gate)
        {
            job.Dispose();
        }
    }

    private void Forget(long jobId, int before)
    {
        foreach (var (key, _) in lastMapped.Where(last => last.Key.Job == jobId && last.Value < before))
        {
            lastMapped.TryRemove(key, out _);
            shards.Keep(key, null);
        }
    }

    private Shard Read(Claim claim, Selection selection)
    {
        var range = JobWork.Plan(claim.Job)[claim.Task.Shard];
        if (claim.Job.Reading is not null)
        {
            return splits.Join(claim.Job, range);
        }

        var batch = new SentenceBatch();
        var builder = new ShardBuilder(range.Clip(claim.Job.Tokens));
        foreach (var stored in corpora.Blocks(claim.Job.CorpusId, range).Where(stored => stored.Tokens > 0))
        {
            builder.Add(stored.FirstToken, stored.Block.Parse(selection, batch), selection);
        }

        return builder.Build();
    }
}
