using Hmm.Contracts;
using Hmm.Persistence;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.ClusterTests;

/// <summary>The transactions on tasks, a step at a time and with no host, in orders that timing seldom gives.</summary>
public abstract class TaskTests : IDisposable
{
    private static readonly Timing Timing = new() { LeaseSeconds = 600, MostAttempts = 4 };

    private readonly TemporaryFolder folder = new();
    private readonly Database database;
    private readonly TaskLeases leases;
    private readonly TaskResults results;
    private readonly TaskOutbox outbox;
    private long job;

    private TaskTests(Func<string, Database> open)
    {
        database = open(folder.Root);
        (leases, results) = (new(database, Timing), new(database, new BlobStore(database, null), Timing));
        outbox = new(database, new WorkerRoll(database, Timing), Timing);
        With(db => db.Database.Migrate());
    }

    private List<TaskRow> Tasks => Read(db => db.Tasks.OrderBy(task => task.Shard).ToList());

    private JobRow Job => Read(db => db.Jobs.Single());

    public void Dispose()
    {
        database.Dispose();
        folder.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task A_task_has_one_worker_until_its_lease_ends()
    {
        long id = Begin(shards: 1)[0];
        Assert.NotNull(await leases.Claim(id, "a", alone: false));
        Assert.Equal(JobState.Running, Job.State);
        Assert.Null(await leases.Claim(id, "b", alone: false));
        Assert.Null(await leases.Claim(id, "a", alone: false));

        Expire();
        Assert.Empty(await leases.Renew([id], "a", default));
        Assert.Null(await leases.Claim(id, "b", alone: false));

        Expire();
        Assert.Equal(2, (await leases.Claim(id, "b", alone: false)).Task.Attempts);
        Assert.Equal([id], await leases.Renew([id], "a", default));
    }

    [Fact]
    public async Task A_task_that_keeps_dying_runs_alone_and_then_not_at_all()
    {
        long id = Begin(shards: 1)[0];
        for (int attempt = 1; attempt <= Timing.MostAttempts; attempt++)
        {
            Assert.Empty(await outbox.Exhausted(default));
            Assert.Equal(attempt > 2, await leases.MustRunAlone(id));
            Assert.NotNull(await leases.Claim(id, "a", alone: false) ?? await leases.Claim(id, "alone", alone: true));
            Assert.Equal(attempt > 2 ? "alone" : "a", Tasks[0].Worker);
            Assert.Empty(await outbox.Exhausted(default));
            Expire();
        }

        Assert.Null(await leases.Claim(id, "a", alone: true));
        Assert.Empty(await outbox.TakeDue(job, default));
        Assert.Single(await outbox.Exhausted(default));
    }

    [Fact]
    public async Task A_worker_gives_back_only_its_own_tasks_and_stopping_costs_no_attempt()
    {
        long[] ids = Begin(shards: 2);
        var lost = await leases.Claim(ids[0], "a", alone: false);
        Expire();
        await leases.Claim(ids[0], "b", alone: false);
        await leases.Claim(ids[1], "a", alone: false);

        await leases.Release(lost.Task, "too late");
        await leases.HandBack("a", default);

        Assert.Equal([("b", 2), (null, 0)], Tasks.Select(task => (task.Worker, task.Attempts)));
        Assert.Equal([ids[1]], (await outbox.TakeDue(job, default)).Select(task => task.Id));
    }

    [Fact]
    public async Task Of_two_attempts_only_the_first_to_finish_is_stored_and_the_other_cannot_fail_the_job()
    {
        long id = Begin(shards: 2)[0];
        var slow = await leases.Claim(id, "a", alone: false);
        Expire();
        await results.Store(await leases.Claim(id, "b", alone: false), Result(1), default);

        await Assert.ThrowsAsync<SupersededException>(() => results.Store(slow, Result(2), default));
        Assert.False(await leases.Fail(slow.Task, "too late", default));

        Assert.Equal([1], Read(db => db.Results.Single().Data));
        Assert.Equal((JobState.Running, 1), (Job.State, Job.Pending));
        Assert.Equal("b", Read(db => db.Shares.Single().Worker));
    }

    [Fact]
    public async Task A_sum_starts_once_its_own_run_is_whole_and_reads_it_in_order_whatever_finished_first()
    {
        foreach (var (done, id) in Begin(shards: 34).Reverse().Index())
        {
            Assert.Equal(done < 2 ? 0 : 1, Tasks.Count(task => task.Kind == TaskKind.Add));
            var claim = await leases.Claim(id, "a", alone: false);
            Assert.Null(await results.Store(claim, Result((byte)claim.Task.Shard), default));
        }

        var sums = Tasks;
        Assert.Equal([TaskKind.Add, TaskKind.Add], sums.Select(task => task.Kind));
        Assert.Equal(Enumerable.Range(0, 32), Addends(sums[0]));
        Assert.Null(await results.Store(await leases.Claim(sums[0].Id, "a", alone: false), Result(100), default));
        Assert.Throws<SupersededException>(() => Addends(sums[0]));
        Assert.Equal([32, 33], Addends(sums[1]));
        long? update = await results.Store(await leases.Claim(sums[1].Id, "a", alone: false), Result(101), default);

        Assert.Equal([(update.Value, TaskKind.Update)], Tasks.Select(task => (task.Id, task.Kind)));
        Assert.Equal([100, 101], Addends(Tasks[0]));
        Assert.Equal(2, Read(db => db.Results.Count()));

        int[] Addends(TaskRow task) => [.. results.Addends(new Claim(Job, task)).Select(b => (int)b.Span[0])];
    }

    [Fact]
    public async Task A_failed_job_keeps_its_checkpoint_and_no_task_or_result()
    {
        long[] ids = Begin(shards: 3);
        With(db => db.Checkpoints.Add(new() { JobId = job, Parameters = "", Trainer = "", SavedParameters = "" }));
        await results.Store(await leases.Claim(ids[0], "a", alone: false), Result(1), default);

        Assert.True(await leases.Fail((await leases.Claim(ids[1], "a", alone: false)).Task, "broken", default));

        Assert.Equal((JobState.Failed, "broken"), (Job.State, Job.Error));
        Assert.Equal((0, 0, 1), Read(db => (db.Tasks.Count(), db.Results.Count(), db.Checkpoints.Count())));
    }

    [Fact]
    public async Task Few_tasks_are_in_flight_and_those_that_the_broker_lost_are_sent_again()
    {
        long[] ids = Begin(shards: 5);
        Assert.Equal(ids[..2], await Sent());
        Assert.Empty(await Sent());

        await leases.Claim(ids[0], "a", alone: false);
        await outbox.Recall(ids[..2], default);
        Assert.Equal([ids[1]], await Sent());

        Expire();
        Assert.Equal(ids[..2], await Sent());

        async Task<long[]> Sent() => [.. (await outbox.TakeDue(job, default)).Select(task => task.Id)];
    }

    [Fact]
    public async Task A_worker_finds_the_maps_of_its_own_shards_that_nobody_has()
    {
        long[] ids = Begin(shards: 5);
        await leases.Claim(ids[1], "a", alone: false);
        List<(long, int)> cached = [(job, 1), (job, 3), (job, 4), (job + 1, 2)];

        Assert.Equal(ids[3..], await leases.FreeMapsBeside(ids[0], cached));
        Assert.Empty(await leases.FreeMapsBeside(ids[^1] + 1, cached));
    }

    [Fact]
    public async Task A_job_of_a_later_protocol_is_left_to_later_workers()
    {
        long id = Begin(shards: 1)[0];
        With(db => db.Jobs.Single().Protocol++);
        Assert.Null(await leases.Claim(id, "a", alone: true));
        Assert.Equal(0, Tasks[0].Attempts);
    }

    [Fact]
    public async Task The_sweep_takes_what_no_row_names_and_no_task_can_still_record()
    {
        var store = new BlobStore(database, Storage.Address.Parse($"file://{folder["store"]}/"));
        long[] ids = Begin(shards: 2);
        var (ended, running) = (await leases.Claim(ids[0], "a", false), await leases.Claim(ids[1], "b", false));
        byte[] large = new byte[BlobStore.SmallBytes + 1];
        var (recorded, unrecorded) = (store.Put(ended.Task, large), store.Put(running.Task, large));
        store.Put(ended.Task, large);
        using var draft = store.Create(ended.Task, out _);
        string[] others = [folder.Write("store/notes.txt", ""), folder.Write($"store/hmm-another-{ids[0]}-0", "")];
        await results.Store(ended, new TaskResult([recorded]), default);

        await new BlobSweep(database, store).Run(default);

        Assert.Equal(
            others.Concat(new[] { recorded, unrecorded }.Select(blob => new Uri(blob.Key).LocalPath)).Order(),
            Directory.GetFiles(folder["store"]).Order()
        );
    }

    [Fact]
    public async Task An_array_that_has_only_moved_is_not_stored_again_and_the_checkpoint_reads_back_whole()
    {
        Begin(shards: 1);
        var checkpoints = new Checkpoints(database, new BlobStore(database, null), job);
        byte[] history = Noise(3_000_000);
        var (first, second) = (new Arrays([Noise(1_000_003), history]), new Arrays([Noise(77), history]));
        await Write(2, first);

        Assert.Equal(77 + (2 * sizeof(int)), (await Write(3, second)).Added.Values.Sum(blob => blob.Data.Length));

        var read = await new Checkpoints(database, new BlobStore(database, null), job).Parameters(3, default);
        Assert.All(second.All, array => Assert.True(read.Bytes().Span.SequenceEqual(array)));
        Assert.InRange(Read(db => db.Chunks.Sum(chunk => chunk.Data.Length)), 3_000_000, 3_000_100);

        async Task<Checkpoint> Write(int round, Arrays value)
        {
            var checkpoint = checkpoints.Cut(Tasks[0], value, new Arrays([]));
            await using var db = database.Open();
            await using var transaction = await db.Database.BeginTransactionAsync();
            await checkpoints.Write(db, round, checkpoint, default);
            await db.SaveChangesAsync();
            await transaction.CommitAsync();
            return checkpoint;
        }

        static byte[] Noise(int length) => new Random(length).GetItems<byte>([1, 2, 3, 4], length);
    }

    private static TaskResult Result(byte value) => new([new Blob([value])]);

    /// <returns>The ids of a new job's tasks.</returns>
    private long[] Begin(int shards)
    {
        var row = new JobRow { Kind = JobKind.Em, Model = "m", Options = "{}", Tokens = shards, ShardSize = 1 };
        With(db =>
        {
            (row.Round, row.CreatedAt) = (1, DateTime.UtcNow);
            db.Jobs.Add(row);
            db.SaveChanges();
            db.BeginRound(row);
        });
        job = row.Id;
        return [.. Tasks.Select(task => task.Id)];
    }

    private void Expire() =>
        With(db => db.Tasks.ExecuteUpdate(set => set.SetProperty(t => t.DueAt, DateTime.UtcNow.AddHours(-1))));

    private void With(Action<HmmContext> change)
    {
        using var db = database.Open();
        change(db);
        db.SaveChanges();
    }

    private T Read<T>(Func<HmmContext, T> query)
    {
        using var db = database.Open();
        return query(db);
    }

    private sealed record Arrays(byte[][] All) : Primitives.IPackable
    {
        public void Pack(Primitives.Packer packer) => Array.ForEach(All, array => packer.Array<byte>(array));
    }

    public sealed class OnSqlite() : TaskTests(Database.Sqlite);

    public sealed class OnPostgres() : TaskTests(_ => Database.Postgres(Cluster.NewDatabase().AbsoluteUri, "tests"));
}
