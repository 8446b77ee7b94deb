using System.IO.Compression;
using System.Text;
using Hmm.Contracts;
using Npgsql;

namespace Hmm.ClusterTests;

/// <summary>Users keep their databases, so those that an earlier build wrote must go on working.</summary>
[Collection(Services.Collection)]
public sealed class StoredDatabaseTests
{
    /// <summary>The first set has no number.</summary>
    public static TheoryData<string> Sets => ["", .. Directory.GetDirectories(Stored("")).Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Sets))]
    public void A_stored_sqlite_database_still_opens_and_tags_the_same(string set)
    {
        using var data = new TemporaryFolder();
        File.WriteAllBytes(data["hmm.db"], Unpacked(Path.Join(set, "sqlite.db.gz")));
        string url = $"http://127.0.0.1:{Host.FreePort()}";
        using var host = new Host(["serve", "--urls", url, "--data", data.Root], "Hmm__LeaseSeconds=3").Started();

        Check(url, set);
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void A_stored_postgres_database_still_opens_and_tags_the_same(string set)
    {
        using var cluster = Cluster.On(Released("", set), workers: 1).Started();

        Check(cluster.Url, set);
    }

    [Fact]
    public void Jobs_that_a_release_left_unfinished_end_and_its_hosts_can_no_longer_touch_a_task()
    {
        // A count that was adding up, and the tagging job before its one shard was done.
        var database = Released(
            """
            UPDATE jobs SET state = 'Running', finished_at = NULL, stage_tasks = 1, pending = 1, stage = 2 - id;
            UPDATE jobs SET version = NULL WHERE id = 1;
            DELETE FROM results;
            INSERT INTO results (job_id, stage, shard, part, data) VALUES (1, 0, 0, 0, 'of another format');
            INSERT INTO tasks (job_id, round, stage, shard, kind, state, attempts, sends)
            VALUES (1, 1, 1, 0, 'Update', 'Sent', 0, 1), (2, 1, 0, 0, 'Tag', 'Sent', 0, 1)
            """
        );
        using var cluster = Cluster.On(database, workers: 0).Started();
        cluster.Sql("INSERT INTO workers VALUES ('released', 1, 0, 0, 0, now() + interval '1 h')");
        Assert.Contains("earlier version", cluster.Job(1).Waiting);

        // The release sets this column whenever it sends or claims a task.
        Assert.Throws<PostgresException>(() => cluster.Sql("UPDATE tasks SET sends = 0"));

        cluster.AddWorker();
        cluster.Hmm("train", "-m", "afresh", "corpus:train").Succeeded();
        Assert.Equal(cluster.Result(3), cluster.Result(1));
        Assert.Equal(File.ReadAllBytes(Stored("trigram.txt")), cluster.Result(2));
    }

    [Fact]
    public void A_host_goes_on_working_after_a_later_migration_that_says_that_it_may()
    {
        using var cluster = Cluster.Distributed(workers: 0);
        cluster.Sql(
            """
            ALTER TABLE jobs ADD COLUMN later text;
            INSERT INTO "__EFMigrationsHistory" VALUES ('99990101000000_Later', '99');
            INSERT INTO compatible_migrations VALUES ('99990101000000_Later')
            """
        );
        cluster.AddWorker().Started();
        cluster.AssertUndisturbed(cluster.StartEm("states"));
    }

    /// <returns>A new database with the stored one's content, and then some changes.</returns>
    private static Uri Released(string changes, string set = "")
    {
        var database = Cluster.NewDatabase();
        using var connection = Cluster.Connect(database);
        string dump = Encoding.UTF8.GetString(Unpacked(Path.Join(set, "postgres.sql.gz")));
        new NpgsqlCommand($"{dump};\nSET search_path = public; {changes}", connection).ExecuteNonQuery();
        return database;
    }

    /// <summary>Reads an old job's output, and runs a new job with an old corpus and an old model.</summary>
    private static void Check(string url, string set)
    {
        string expected = File.ReadAllText(Stored(Path.Join(set, "trigram.txt")));
        Assert.Equal(expected, Tool.Run("jobs", "result", "2", "--server", url).Succeeded());
        Assert.Equal(expected, Tool.Run("tag", "-m", "pos", "corpus:sentences", "--server", url).Succeeded());
        if (set.Length > 0)
        {
            CheckLaterRows(url, expected);
        }
    }

    /// <summary>Job 3 tagged in place, 7 had a teacher, vectors and an encoder, and 8 was left waiting.</summary>
    private static void CheckLaterRows(string url, string expected)
    {
        using var server = new Cli.Remote.Server(url, null);
        Assert.Equal(expected, Tool.Run("jobs", "result", "3", "--server", url).Succeeded());
        var taught = server.Get<TrainingRequest<TrainOptions>>("jobs/7/request");
        Assert.Equal(("pos@1", "words@1"), (taught.Teacher, taught.Vectors));
        Assert.Equal(ModelKind.Encoder, server.LoadModel(taught.Encoder).Kind);
        Assert.NotEmpty(server.LoadModel("taught").ModelLabelled);
        Assert.Equal(["temperature", "vibration"], server.LoadModel("machine").Observed);

        Wait.Until(() => server.Get<JobInfo>("jobs/8").FinishedAt is not null);
        Assert.Equal(expected, Tool.Run("jobs", "result", "8", "--server", url).Succeeded());
    }

    private static string Stored(string name) => Path.Join(Repository.Root, "tests", "Stored", name);

    private static byte[] Unpacked(string name)
    {
        using var packed = new GZipStream(File.OpenRead(Stored(name)), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        packed.CopyTo(bytes);
        return bytes.ToArray();
    }
}
