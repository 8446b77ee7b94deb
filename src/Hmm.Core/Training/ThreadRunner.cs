using Hmm.Formats;
using Hmm.Models;

namespace Hmm.Training;

/// <summary>Drives any trainer on threads, in this process.</summary>
internal static class ThreadRunner
{
    public static Model Run(
        CorpusInput corpus,
        Trainer trainer,
        int threads,
        int? shardSize,
        Action<TrainingProgress>? progress,
        CancellationToken cancellation
    )
    {
        using var blocks = BlockSpool.Encode(corpus, trainer.Selection, threads, cancellation);
        var plan = ShardPlan.For(blocks.Tokens > 0 ? blocks.Tokens : throw corpus.Empty(), shardSize);
        var cache = new ShardCache<int>();
        var round = trainer.Start();
        for (bool again = false; ; again = true)
        {
            // Shards are kept only once a second round shows that they will be wanted.
            var mapped = InOrder.Map(Enumerable.Range(0, plan.Count), threads, index =>
            {
                var shard = cache.Find(index) ?? blocks.Join(plan[index]);
                var statistics = round.Map(shard, cancellation);
                cache.Keep(index, again && !round.IsLast ? shard : null, round.DerivesMuch);
                return statistics;
            });

            var outcome = trainer.Update(round, SumTree.Sum(mapped.Select(Counted), plan.Count), cancellation);
            progress?.Invoke(new TrainingProgress(plan.Count, plan.Count, outcome.Report));
            if (outcome.Model is not null)
            {
                return outcome.Model;
            }

            outcome.Spent?.Recycle();
            round = outcome.Next!;
        }

        Statistics Counted(Statistics statistics, int index)
        {
            cancellation.ThrowIfCancellationRequested();
            progress?.Invoke(new TrainingProgress(index + 1, plan.Count, null));
            return statistics;
        }
    }
}
