using Npgsql;

namespace Hmm.ClusterTests;

/// <summary>
/// Holds workers at a chosen step by a lock in Postgres, so that a fault provably strikes at that step.
/// </summary>
/// <remarks>
/// The product has no hooks for tests. A trap stays in its database, where it is harmless once it is open.
/// </remarks>
internal sealed class Trap : IDisposable
{
    private readonly Cluster cluster;
    private readonly NpgsqlConnection holder;

    private Trap(Cluster cluster, string take)
    {
        (this.cluster, holder) = (cluster, Cluster.Connect(cluster.Database));
        new NpgsqlCommand(take, holder).ExecuteNonQuery();
    }

    /// <summary>Holds every worker that begins to read a shard.</summary>
    public static Trap Mapping(Cluster cluster) => new(cluster, "BEGIN; LOCK TABLE blocks");

    /// <summary>Holds the workers that store a shard's result for a model, from a given round on.</summary>
    public static Trap Storing(Cluster cluster, string model, int round = 1) =>
        On(cluster, "results", Of(model, round));

    /// <summary>Holds every worker that has written a value, and is about to record it.</summary>
    public static Trap Recording(Cluster cluster) => new(cluster, "BEGIN; LOCK TABLE results IN SHARE MODE");

    /// <summary>Holds the worker that has added up a round, and has its job's row locked.</summary>
    public static Trap Reducing(Cluster cluster, string model, int round = 1) =>
        On(cluster, "rounds", Of(model, round));

    /// <summary>Holds the workers that have written a part of a new version.</summary>
    public static Trap Publishing(Cluster cluster) => On(cluster, "model_files", "true");

    /// <summary>The condition that a new row belongs to a job for a model, from a given round on.</summary>
    public static string Of(string model, int round = 1) =>
        $"EXISTS (SELECT FROM jobs WHERE id = NEW.job_id AND model = '{model}' AND round >= {round})";

    /// <summary>Runs a statement before each insertion that meets a condition.</summary>
    /// <returns>The statement that undoes this.</returns>
    public static string Trigger(Cluster cluster, string table, string condition, string statement)
    {
        string name = $"trap_{Guid.NewGuid():N}";
        cluster.Sql(
            $"""
            CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF {condition} THEN {statement}; END IF; RETURN NEW; END $$;
            CREATE TRIGGER {name} BEFORE INSERT ON {table} FOR EACH ROW EXECUTE FUNCTION {name}()
            """
        );
        return $"DROP FUNCTION {name} CASCADE";
    }

    /// <summary>Waits until so many living workers are held.</summary>
    /// <returns>The first of them.</returns>
    public Host Caught(int count = 1) => Wait.For(() => Held() is var held && held.Count >= count ? held[0] : null);

    public List<Host> Held()
    {
        string blocked = $"pg_stat_activity WHERE {holder.ProcessID} = ANY(pg_blocking_pids(pid))";
        string[] names = cluster.Sql($"SELECT array_agg(application_name) FROM {blocked}")[0] as string[] ?? [];
        return cluster.Workers.FindAll(worker => worker.IsRunning && names.Any(worker.IsCalled));
    }

    public void Dispose() => holder.Dispose();

    private static Trap On(Cluster cluster, string table, string condition)
    {
        int key = Random.Shared.Next();
        Trigger(cluster, table, condition, $"PERFORM pg_advisory_xact_lock_shared({key})");
        return new Trap(cluster, $"SELECT pg_advisory_lock({key})");
    }
}
