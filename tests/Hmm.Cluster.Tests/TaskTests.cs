using Hmm.Contracts;
using Hmm.Persistence;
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
        (leases, results) = (new(database, Timing), new(database));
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
        await results.Store(await leases.Claim(id, "b", alone: false), [[1]], default);

        await Assert.ThrowsAsync<SupersededException>(() => results.Store(slow, [[2]], default));
        Assert.False(await leases.Fail(slow.Task, "too late", default));

        Assert.Equal([1], Read(db => db.Results.Single().Data));
        Assert.Equal((JobState.Running, 1), (Job.State, Job.Pending));
        Assert.Equal("b", Read(db => db.Shares.Single().Worker));
    }

    [Fact]
    public async Task Sums_follow_the_last_shard_and_read_their_own_run_in_order_whatever_finished_first()
    {
        foreach (long id in Begin(shards: 34).Reverse())
        {
            Assert.All(Tasks, task => Assert.Equal(TaskKind.Map, task.Kind));
            var claim = await leases.Claim(id, "a", alone: false);
            Assert.Null(await results.Store(claim, [[(byte)claim.Task.Shard]], default));
        }

        var sums = Tasks;
        Assert.Equal([TaskKind.Add, TaskKind.Add], sums.Select(task => task.Kind));
        Assert.Equal(Enumerable.Range(0, 32), Addends(sums[0]));
        Assert.Null(await results.Store(await leases.Claim(sums[0].Id, "a", alone: false), [[100]], default));
        Assert.Throws<SupersededException>(() => Addends(sums[0]));
        Assert.Equal([32, 33], Addends(sums[1]));
        long? update = await results.Store(await leases.Claim(sums[1].Id, "a", alone: false), [[101]], default);

        Assert.Equal([(update.Value, TaskKind.Update)], Tasks.Select(task => (task.Id, task.Kind)));
        Assert.Equal([100, 101], Addends(Tasks[0]));
        Assert.Equal(2, Read(db => db.Results.Count()));

        int[] Addends(TaskRow task) => [.. results.Addends(task).Select(bytes => (int)bytes[0])];
    }

    [Fact]
    public async Task A_failed_job_keeps_its_checkpoint_and_no_task_or_result()
    {
        long[] ids = Begin(shards: 3);
        With(db => db.Checkpoints.Add(new() { JobId = job, Round = 1, Parameters = "", Trainer = "" }));
        await results.Store(await leases.Claim(ids[0], "a", alone: false), [[1]], default);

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

    public sealed class OnSqlite() : TaskTests(Database.Sqlite);

    public sealed class OnPostgres() : TaskTests(_ => Database.Postgres(Cluster.NewDatabase().AbsoluteUri, "tests"));
}
