using Hmm.Corpora;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.Jobs;
using Hmm.Storage;
using Hmm.Training;
using Microsoft.Extensions.Caching.Memory;

namespace Hmm.Worker;

/// <summary>What a worker keeps between the tasks of a job: the present round's parameters, and its shards.</summary>
internal sealed class TrainingCache(JobWork work, TaskResults results, CorpusStore corpora) : IDisposable
{
    /// <summary>Only one worker sees a job end. The others forget it when they have had none of it for this long.</summary>
    private static readonly TimeSpan Idle = TimeSpan.FromMinutes(2);

    private readonly MemoryCache rounds = new(new MemoryCacheOptions { ExpirationScanFrequency = Idle });
    private readonly ShardCache<(long Job, int Shard)> shards = new();
    private readonly Lock gate = new();

    public Task<(Selection Selection, Round Round)> RoundOf(Claim claim)
    {
        lock (gate)
        {
            if (rounds.Get<Entry>(claim.Job.Id) is { Loading.IsFaulted: false } known && known.Round == claim.Task.Round)
            {
                return known.Loading;
            }

            return Keep(claim.Job.Id, new Entry(claim.Task.Round, Task.Run(() => Load(claim)))).Loading;
        }
    }

    /// <summary>The trainer as the task's round began. An update changes it, so one that was kept is handed out only once.</summary>
    public async Task<Trainer> TakeTrainer(Claim claim, CancellationToken cancellation)
    {
        if (rounds.Get<Entry>(claim.Job.Id) is { } known && known.Round == claim.Task.Round && known.TakeTrainer() is { } kept)
        {
            return kept;
        }

        var trainer = await work.Trainer(claim.Job);
        trainer.Resume(new Unpacker(await results.TrainerState(claim.Task, cancellation)));
        return trainer;
    }

    /// <summary>Keeps what an update has just stored, so that this worker need not read it back.</summary>
    public void KeepNext(Claim update, Selection selection, Round next, Trainer trainer) =>
        Keep(update.Job.Id, new Entry(update.Task.Round + 1, Task.FromResult((selection, next)), trainer));

    public T WithShard<T>(Claim claim, Selection selection, Func<Shard, T> use)
    {
        var key = (claim.Job.Id, claim.Task.Shard);
        var shard = shards.Find(key) ?? Read(claim, selection);
        var result = use(shard);

        // Shards are kept only once a second round shows that they will be wanted.
        shards.Offer(key, claim.Task.Round > 1 ? shard : null);
        return result;
    }

    public void Forget(long jobId) => rounds.Remove(jobId);

    /// <summary>Frees what has been idle. The cache looks for that only when it is used, and an idle worker does not use it.</summary>
    public void Trim() => rounds.Compact(0);

    public void Dispose() => rounds.Dispose();

    private Entry Keep(long jobId, Entry entry) =>
        rounds.Set(jobId, entry, new MemoryCacheEntryOptions { SlidingExpiration = Idle }.RegisterPostEvictionCallback(Evicted));

    private void Evicted(object jobId, object? entry, EvictionReason reason, object? state)
    {
        if (reason != EvictionReason.Replaced)
        {
            shards.Forget(key => key.Job == (long)jobId);
        }
    }

    private async Task<(Selection, Round)> Load(Claim claim)
    {
        var trainer = await work.Trainer(claim.Job);
        byte[] parameters = await results.Parameters(claim.Task, CancellationToken.None);
        return (trainer.Selection with { Column = claim.Job.TagColumn }, trainer.ReadRound(new Unpacker(parameters)));
    }

    private Shard Read(Claim claim, Selection selection)
    {
        var range = JobWork.Plan(claim.Job)[claim.Task.Shard];
        var batch = new SentenceBatch();
        var encoded = corpora.Blocks(claim.Job.CorpusId, range)
            .Where(stored => stored.Tokens > 0)
            .Select(stored => (stored.FirstToken, ShardBuilder.Encode(stored.Block.Parse(selection, batch), selection)));
        return ShardBuilder.Join(encoded, range);
    }

    private sealed class Entry(int round, Task<(Selection Selection, Round Round)> loading, Trainer? trainer = null)
    {
        public int Round => round;

        public Task<(Selection Selection, Round Round)> Loading => loading;

        public Trainer? TakeTrainer() => Interlocked.Exchange(ref trainer, null);
    }
}
