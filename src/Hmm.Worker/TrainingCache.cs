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
    private static readonly TimeSpan Idle = TimeSpan.FromSeconds(30);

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

            var options = new MemoryCacheEntryOptions { SlidingExpiration = Idle }.RegisterPostEvictionCallback(Evicted);
            return rounds.Set(claim.Job.Id, new Entry(claim.Task.Round, Task.Run(() => Load(claim))), options).Loading;
        }
    }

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

    public void Dispose() => rounds.Dispose();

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

    private sealed record Entry(int Round, Task<(Selection Selection, Round Round)> Loading);
}
